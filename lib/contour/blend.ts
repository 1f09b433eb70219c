import { boxBetween, clamp, growBox, mix, type Box, type Point } from '../image/geometry';
import { createMask, cropMask, forEachRun, maskBounds, type Mask } from '../image/mask';
import { samplePlane, type Plane } from '../image/plane';
import { signedDistance } from './distance';

/** A mask as a distance field over `box`, with the centre of its area. */
interface Shape {
  readonly field: Plane;
  readonly box: Box;
  readonly centre: Point;
}

const FIELD_MARGIN = 32;
const shapes = new WeakMap<Mask, Shape | undefined>();

function measureShape(mask: Mask): Shape | undefined {
  const bounds = maskBounds(mask);
  if (!bounds) return undefined;
  let area = 0;
  let sumX = 0;
  let sumY = 0;
  forEachRun(mask, bounds, (y, start, end) => {
    area += end - start;
    sumX += ((end - start) * (start + end - 1)) / 2;
    sumY += (end - start) * y;
  });
  const box = growBox(bounds, FIELD_MARGIN, mask);
  return { field: signedDistance(cropMask(mask, box)), box, centre: { x: sumX / area, y: sumY / area } };
}

function shapeOf(mask: Mask): Shape | undefined {
  if (!shapes.has(mask)) shapes.set(mask, measureShape(mask));
  return shapes.get(mask);
}

function insideBy({ field, box }: Shape, x: number, y: number): number {
  const fieldX = clamp(x - box.left, 0, box.width - 1);
  const fieldY = clamp(y - box.top, 0, box.height - 1);
  const atEdge = samplePlane(field, fieldX, fieldY);
  // A shape cut off by the picture's border is taken to go on beyond it.
  if (atEdge > 0) return atEdge;
  return atEdge - Math.max(Math.abs(x - box.left - fieldX), Math.abs(y - box.top - fieldY));
}

/**
 * The shape `amount` of the way from one mask to another: their distance fields, slid along the line
 * between their centres and mixed. If either is empty there is nothing to move towards, and `from` holds.
 */
export function blendMasks(from: Mask, to: Mask, amount: number): Mask {
  const first = shapeOf(from);
  const second = shapeOf(to);
  if (!first || !second) return from;
  const travelX = second.centre.x - first.centre.x;
  const travelY = second.centre.y - first.centre.y;
  const blended = createMask(from);
  const a = first.box;
  const b = second.box;
  const area = boxBetween(
    { x: Math.min(a.left, b.left), y: Math.min(a.top, b.top) },
    { x: Math.max(a.left + a.width, b.left + b.width), y: Math.max(a.top + a.height, b.top + b.height) },
    from,
  );
  for (let y = area.top; y < area.top + area.height; y++) {
    for (let x = area.left; x < area.left + area.width;) {
      const depthInside = mix(
        insideBy(first, x - travelX * amount, y - travelY * amount),
        insideBy(second, x + travelX * (1 - amount), y + travelY * (1 - amount)),
        amount,
      );
      // A distance field changes by about a pixel a pixel at most, so the side holds for a while.
      const end = Math.min(x + Math.max(1, Math.floor(Math.abs(depthInside) / 2)), area.left + area.width);
      if (depthInside > 0) blended.data.fill(1, y * from.width + x, y * from.width + end);
      x = end;
    }
  }
  return blended;
}
