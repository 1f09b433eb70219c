import type { Point } from '../../../image/geometry';
import type { CrackMap } from '../cracks/crack-map';

const SHIFT_REACH = 24;
const SHIFT_SAMPLES = 300;

/** The move that lays the most corners of the edges before on those now. Staying put wins unless it is clearly worse. */
export function likeliestShift(before: CrackMap, now: CrackMap): Point {
  const stride = Math.ceil(now.corners.length / SHIFT_SAMPLES);
  const samples = now.corners.filter((corner, at) => at % stride === 0 && now.data[corner] !== 0);
  const matchesAt = (x: number, y: number): number =>
    samples.reduce(
      (sum, corner) => sum + Number(before.data[corner - y * now.stride - x] === now.data[corner]),
      0,
    );
  let best = { shift: { x: 0, y: 0 }, matches: 1.25 * matchesAt(0, 0) + 4 };
  for (let y = -SHIFT_REACH; y <= SHIFT_REACH && best.matches < samples.length; y++) {
    for (let x = -SHIFT_REACH; x <= SHIFT_REACH; x++) {
      const matches = matchesAt(x, y);
      if (matches > best.matches) best = { shift: { x, y }, matches };
    }
  }
  return best.shift;
}
