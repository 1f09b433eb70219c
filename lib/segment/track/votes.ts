import { putFlow, type PatchFlow } from '../../image/flow';
import type { Mask } from '../../image/mask';
import type { Picture } from '../../image/picture';
import { createPlane, type Plane } from '../../image/plane';
import { withScratch } from '../../image/scratch';

/**
 * How well each pixel of `to` is explained as one with `label` that the patches brought there, from 0 to
 * about 1. `scale` is how many pixels of the pictures one pixel of the flow stands for.
 */
export function supportFrom(
  flow: PatchFlow,
  scale: number,
  { from, to }: { from: Picture; to: Picture },
  mask: Mask,
  label: number,
): Plane {
  const { width, height } = from;
  return withScratch((scratch) => {
    const support = scratch.zeros(4 * width * height);
    scratch.kernels.addSupport(
      putFlow(scratch, flow),
      flow.cost.width,
      flow.cost.height,
      scale,
      scratch.put(from.data),
      scratch.put(to.data),
      scratch.put(mask.data),
      label,
      support,
      width,
      height,
    );
    return { width, height, data: scratch.floats(support, width * height).slice() };
  });
}

/** A faint vote that every pixel gets, so that one which no good patch reaches is outside. */
const OUTSIDE = { insideBy: -4, weight: 0.1 };

/** The old outline's distance field as the subject's patches carry it. */
export function carryShape(flow: PatchFlow, inside: Plane): Plane {
  const { width, height, data: field } = inside;
  return withScratch((scratch) => {
    const sumsAt = scratch.zeros(field.byteLength);
    const weightsAt = scratch.zeros(field.byteLength);
    scratch.kernels.addCarriedField(
      putFlow(scratch, flow),
      flow.cost.width,
      flow.cost.height,
      scratch.put(field),
      sumsAt,
      weightsAt,
      width,
      height,
    );
    const sums = scratch.floats(sumsAt, field.length);
    const weights = scratch.floats(weightsAt, field.length);
    const carried = createPlane(inside);
    const { data } = carried;
    for (let pixel = 0; pixel < data.length; pixel++)
      data[pixel] = (sums[pixel] + OUTSIDE.weight * OUTSIDE.insideBy) / (weights[pixel] + OUTSIDE.weight);
    return carried;
  });
}
