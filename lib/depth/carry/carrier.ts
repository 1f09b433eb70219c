import { boxBlur } from '../../image/filters';
import { createPlane, samplePlane, type Plane } from '../../image/plane';
import { colourError, denseFlow, type DenseFlow, type Guide } from './dense-flow';
import { fitRigidMotion, motionAt, type RigidMotion } from './rigid-motion';

/** A colour further off than this, squared, is simply wrong. */
const WORST_ERROR = 3000;
/** What noise and coding alone give. */
const USUAL_ERROR = 100;
/** Errors are averaged over a window whose radius goes into the width so many times. */
const WIDTH_TO_RADIUS = 300;

/** A frame whose depth is known. Both are of one size. */
export interface DepthKey {
  readonly guide: Guide;
  readonly depth: Plane;
}

/** A key's depth as it lies on another frame. */
export interface Carried {
  readonly depth: Plane;
  /** From 0 to 1: how well the key's picture, moved in the same way, matches the frame's. It is low where the key had something else in front. */
  readonly trust: Plane;
}

/** `offsets` lead from each pixel of the frame to its place in the key. */
function carriedBy({ dx, dy }: DenseFlow, key: DepthKey, { picture }: Guide): Carried {
  const { width, height } = picture;
  const depth = createPlane(picture);
  const errors = createPlane(picture);
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const keyX = x + dx.data[pixel];
      const keyY = y + dy.data[pixel];
      const isInside = keyX > -1 && keyY > -1 && keyX < width && keyY < height;
      depth.data[pixel] = samplePlane(key.depth, keyX, keyY);
      errors.data[pixel] = isInside
        ? Math.min(WORST_ERROR, colourError(picture, pixel, key.guide.picture, keyX, keyY))
        : WORST_ERROR;
    }
  }
  const trust = boxBlur(errors, Math.max(1, Math.round(width / WIDTH_TO_RADIUS)));
  for (let pixel = 0; pixel < trust.data.length; pixel++) {
    const likeness = USUAL_ERROR / (USUAL_ERROR + Math.max(0, trust.data[pixel]));
    trust.data[pixel] = likeness * likeness * likeness;
  }
  return { depth, trust };
}

/** One step of flow, and then the way from there. */
function chained(step: DenseFlow, onward: DenseFlow): DenseFlow {
  const { width, height } = step.dx;
  const dx = createPlane(step.dx);
  const dy = createPlane(step.dx);
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const stepX = step.dx.data[pixel];
      const stepY = step.dy.data[pixel];
      dx.data[pixel] = stepX + samplePlane(onward.dx, x + stepX, y + stepY);
      dy.data[pixel] = stepY + samplePlane(onward.dy, x + stepX, y + stepY);
    }
  }
  return { dx, dy };
}

/** The parallax depends on the depth at the place that is sought, so it is looked up twice, starting from far away. */
function offsetsOf({ across, down }: RigidMotion, keyDepth: Plane): DenseFlow {
  const { width, height } = keyDepth;
  const dx = createPlane(keyDepth);
  const dy = createPlane(keyDepth);
  for (let y = 0, pixel = 0; y < height; y++) {
    const v = y / width;
    for (let x = 0; x < width; x++, pixel++) {
      const u = x / width;
      for (let round = 0, depth = 0; ; round++) {
        dx.data[pixel] = motionAt(across, u, v, depth, u);
        dy.data[pixel] = motionAt(down, u, v, depth, v);
        if (round === 2) break;
        depth = samplePlane(keyDepth, x + dx.data[pixel], y + dy.data[pixel]);
      }
    }
  }
  return { dx, dy };
}

/** Each counts by its trust, and `b` by `share` against the rest for `a`. */
export function mixCarried(a: Carried, b: Carried, share: number): Carried {
  const depth = createPlane(a.depth);
  const trust = createPlane(a.depth);
  for (let pixel = 0; pixel < depth.data.length; pixel++) {
    const weight = (1 - share) * a.trust.data[pixel];
    const other = share * b.trust.data[pixel];
    depth.data[pixel] = (weight * a.depth.data[pixel] + other * b.depth.data[pixel]) / (weight + other);
    trust.data[pixel] = weight + other;
  }
  return { depth, trust };
}

/**
 * Carries a key's depth from frame to frame, forwards or backwards. Flow follows what moves, but drags along whatever a
 * subject has passed in front of. So each pixel is also looked for where it would be if the scene were still, and
 * the colours decide between the two. The key itself is always sampled, so its depth does not blur with distance.
 */
export class DepthCarrier {
  private last: Guide;
  private offsets?: DenseFlow;

  constructor(private readonly key: DepthKey) {
    this.last = key.guide;
  }

  /** `guide` is of the frame next to the last. */
  next(guide: Guide): Carried {
    const { key } = this;
    const step = denseFlow(guide, this.last);
    const offsets = this.offsets ? chained(step, this.offsets) : step;
    const byFlow = carriedBy(offsets, key, guide);
    const still = offsetsOf(fitRigidMotion(offsets, byFlow.depth, byFlow.trust), key.depth);
    const asStill = carriedBy(still, key, guide);
    this.offsets = offsets;
    this.last = guide;
    return mixCarried(byFlow, asStill, 0.5);
  }
}
