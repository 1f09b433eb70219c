import { kernelRows, wordsIn } from '../image/kernels';
import { wordsOf, type Picture } from '../image/picture';
import { liftLevelMattes, liftMattes, type Matte } from './mattes';
import { tearOf, UNSEEN, type Displacement, type Effort, type View } from './view';

/** Source positions are fixed-point, with this many steps to a pixel. */
const SUBPIXELS = 256;
/** Fraction -> the weights of four pixels, in 256ths, by Keys's cubic, a little sharper than his own. */
export const CUBIC = Int16Array.from({ length: 4 * SUBPIXELS }, (_, at) => {
  const a = -0.65;
  const distance = Math.abs((at >> 2) / SUBPIXELS + 1 - (at & 3));
  return Math.round(
    256 *
      (distance < 1
        ? ((a + 2) * distance - (a + 3)) * distance * distance + 1
        : a * (((distance - 5) * distance + 8) * distance - 4)),
  );
});
for (let at = 0; at < CUBIC.length; at += 4) CUBIC[at + 1] = 256 - CUBIC[at] - CUBIC[at + 2] - CUBIC[at + 3];

export interface Warped {
  /** The soft edges to lay on top. */
  readonly mattes: Matte[];
  /** The first pixel of each run that is unseen. */
  readonly unseen: number[];
}

/** Moves a picture into `view`, leaving what it uncovers unseen. */
export function warp(picture: Picture, displacement: Displacement, view: View, effort: Effort): Warped {
  const isDraft = effort === 'draft';
  const { width, height } = picture;
  const { depth, still, gain } = displacement;
  const source = wordsOf(picture);
  const target = wordsOf(view.picture);
  const tear = tearOf(gain);
  const { kernels, buffers } = kernelRows(Math.max(width, CUBIC.length));
  const [colours, drawn] = buffers.slice(0, 2).map((buffer) => wordsIn(buffer, width));
  const [depths, drawnDepths, otherDepths] = buffers
    .slice(2, 5)
    .map(({ buffer, byteOffset }) => new Float32Array(buffer, byteOffset, width));
  buffers[5].set(new Uint8Array(CUBIC.buffer));
  const weights = isDraft ? 0 : buffers[5].byteOffset;
  const rowOf = (y: number): Float32Array => depth.data.subarray(y * width, (y + 1) * width);
  // The kernel rounds to single precision, so it is asked for a little more than is wanted.
  const nextApart = (other: number, x: number): number =>
    kernels.nextApart(depths.byteOffset, other, x, width, 0.99 * tear);
  const nextStep = (x: number): number => nextApart(depths.byteOffset - 4, x);
  function stepsTo(y: number): (x: number) => number {
    otherDepths.set(rowOf(y));
    return (x) => nextApart(otherDepths.byteOffset, x);
  }

  const warped: Warped = { mattes: [], unseen: [] };
  for (let y = 0, row = 0; y < height; y++, row += width) {
    colours.set(source.subarray(row, row + width));
    depths.set(rowOf(y));
    liftMattes(colours, depths, y, displacement, warped.mattes, nextStep);
    if (!isDraft) liftLevelMattes(colours, source, y, displacement, warped.mattes, stepsTo);
    kernels.warpRow(
      colours.byteOffset,
      depths.byteOffset,
      drawn.byteOffset,
      drawnDepths.byteOffset,
      weights,
      width,
      still,
      gain,
      tear,
    );
    target.set(drawn, row);
    view.depth.data.set(drawnDepths, row);
    for (let x = 0; (x = kernels.nextUnseen(drawnDepths.byteOffset, x, width)) < width;) {
      warped.unseen.push(row + x);
      while (drawnDepths[x] === UNSEEN) x++;
    }
  }
  return warped;
}
