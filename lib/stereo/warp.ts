import { wordsOf, type Picture } from '../image/picture';
import { withScratch, type Scratch } from '../image/scratch';
import { FADE, INNER, liftLevelMattes, MATTE_WORDS_A_PIXEL, Mattes, OUTER } from './mattes';
import { scaleOf, tearOf, UNSEEN, type Displacement, type Effort, type View } from './view';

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
  readonly mattes: Mattes;
  /** The first pixel of each run that is unseen. */
  readonly unseen: number[];
}

/** Moves a picture into `view`, leaving what it uncovers unseen. */
export function warp(picture: Picture, displacement: Displacement, view: View, effort: Effort): Warped {
  return withScratch((scratch) => warpRows(scratch, picture, displacement, view, effort === 'draft'));
}

function warpRows(
  scratch: Scratch,
  picture: Picture,
  displacement: Displacement,
  view: View,
  isDraft: boolean,
): Warped {
  const { kernels } = scratch;
  const { width, height } = picture;
  const { depth, still, gain } = displacement;
  const source = wordsOf(picture);
  const target = wordsOf(view.picture);
  const tear = tearOf(gain);
  const scale = scaleOf(width);
  const weights = isDraft ? 0 : scratch.put(CUBIC);
  const mattesAt = scratch.reserve(4 * MATTE_WORDS_A_PIXEL * width);
  const [coloursAt, drawnAt, depthsAt, drawnDepthsAt, otherDepthsAt] = Array.from({ length: 5 }, () =>
    scratch.reserve(4 * width),
  );
  const lifted = scratch.words(mattesAt, MATTE_WORDS_A_PIXEL * width);
  const colours = scratch.words(coloursAt, width);
  const drawn = scratch.words(drawnAt, width);
  const depths = scratch.floats(depthsAt, width);
  const drawnDepths = scratch.floats(drawnDepthsAt, width);
  const otherDepths = scratch.floats(otherDepthsAt, width);
  const fade = FADE ** (1 / scale);
  const rowOf = (y: number): Float32Array => depth.data.subarray(y * width, (y + 1) * width);
  // The kernel rounds to single precision, so it is asked for a little more than is wanted.
  const nextStep = (x: number): number => kernels.nextApart(depthsAt, otherDepthsAt, x, width, 0.99 * tear);
  function stepsTo(y: number): (x: number) => number {
    otherDepths.set(rowOf(y));
    return nextStep;
  }

  const mattes = new Mattes();
  const unseen: number[] = [];
  for (let y = 0, row = 0; y < height; y++, row += width) {
    colours.set(source.subarray(row, row + width));
    depths.set(rowOf(y));
    const count = kernels.liftMattes(
      coloursAt,
      depthsAt,
      mattesAt,
      width,
      y,
      still,
      gain,
      tear,
      INNER * scale,
      OUTER * scale,
      fade,
    );
    if (count > 0) mattes.append(lifted.subarray(0, count));
    if (!isDraft) liftLevelMattes(kernels, colours, source, y, displacement, mattes, stepsTo);
    kernels.warpRow(coloursAt, depthsAt, drawnAt, drawnDepthsAt, weights, width, still, gain, tear);
    target.set(drawn, row);
    view.depth.data.set(drawnDepths, row);
    for (let x = 0; (x = kernels.nextUnseen(drawnDepthsAt, x, width)) < width;) {
      unseen.push(row + x);
      while (x < width && drawnDepths[x] === UNSEEN) x++;
    }
  }
  return { mattes, unseen };
}
