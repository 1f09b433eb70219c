import type { Mask } from '../../image/mask';
import { colourDistance, wordsOf, type Picture } from '../../image/picture';

const SAMPLES = 48;
const RADIUS = 22;
const COLOUR_SCALE = 18;
/** Keeps a colour that neither side has from counting for either. */
const FLOOR = 0.01;

const likeness = Float32Array.from(
  { length: 766 },
  (_, distance) => 1 / (1 + (distance / COLOUR_SCALE) ** 4),
);

/** A sunflower spiral, densest at its middle. */
const spiral = (along: (angle: number) => number): Int8Array =>
  Int8Array.from({ length: SAMPLES }, (_, at) =>
    Math.round(RADIUS * ((at + 1) / SAMPLES) ** 0.9 * along(at * 2.39996)),
  );
const OFFSET_X = spiral(Math.cos);
const OFFSET_Y = spiral(Math.sin);

/**
 * A local colour model with nothing to fit: the log of how much likelier a colour is among the subject's
 * pixels around a place than among the background's.
 */
export function nearbyColourGain(
  picture: Picture,
  mask: Mask,
): (word: number, x: number, y: number) => number {
  const { width, height } = picture;
  const words = wordsOf(picture);
  const labels = mask.data;
  return (word, centreX, centreY) => {
    let object = 0;
    let all = 0;
    let objectCount = 0;
    let count = 0;
    for (let sample = 0; sample < SAMPLES; sample++) {
      const x = centreX + OFFSET_X[sample];
      const y = centreY + OFFSET_Y[sample];
      if (x < 0 || y < 0 || x >= width || y >= height) continue;
      const weight = likeness[colourDistance(word, words[y * width + x])];
      const label = labels[y * width + x];
      all += weight;
      object += weight * label;
      objectCount += label;
      count++;
    }
    return Math.log(
      (object / (objectCount + 2) + FLOOR) / ((all - object) / (count - objectCount + 2) + FLOOR),
    );
  };
}
