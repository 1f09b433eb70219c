import type { Mask } from '../../image/mask';
import { wordsOf, type Picture } from '../../image/picture';
import type { Scratch } from '../../image/scratch';

const SAMPLES = 48;
const RADIUS = 22;
/** Keeps a colour that neither side has from counting for either. */
const FLOOR = 0.01;

/** A sunflower spiral, densest at its middle. */
const spiral = (along: (angle: number) => number): Int8Array =>
  Int8Array.from({ length: SAMPLES }, (_, at) =>
    Math.round(RADIUS * ((at + 1) / SAMPLES) ** 0.9 * along(at * 2.39996)),
  );
const OFFSET_X = spiral(Math.cos);
const OFFSET_Y = spiral(Math.sin);

/**
 * A local colour model with nothing to fit: the log of how much likelier a colour is among the subject's
 * pixels around a place than among the background's. It lasts as long as `scratch`.
 */
export function nearbyColourGain(
  scratch: Scratch,
  picture: Picture,
  { data: labels }: Mask,
): (word: number, x: number, y: number) => number {
  const { width, height } = picture;
  // A centre may lie up to a radius off the picture, and its samples as far again.
  const margin = 2 * RADIUS;
  const stride = width + 2 * margin;
  const offsets = scratch.put(Int32Array.from(OFFSET_X, (x, at) => 4 * (OFFSET_Y[at] * stride + x)));
  const address = scratch.zeros(4 * stride * (height + 2 * margin));
  const labelled = scratch.words(address, stride * (height + 2 * margin));
  const words = wordsOf(picture);
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0, at = (y + margin) * stride + margin; x < width; x++, pixel++, at++)
      labelled[at] = (words[pixel] & 0xffffff) | ((labels[pixel] + 1) << 24);
  }
  const { kernels } = scratch;
  return (word, x, y) => {
    if (x < -RADIUS || y < -RADIUS || x >= width + RADIUS || y >= height + RADIUS) return 0;
    const centre = address + 4 * ((y + margin) * stride + x + margin);
    return Math.log(kernels.nearbyColourRatio(word, centre, offsets, SAMPLES, FLOOR));
  };
}
