import { clamp, NEIGHBOUR_X, NEIGHBOUR_Y } from '../../image/geometry';
import { colourDistance, wordsOf } from '../../image/picture';
import { Blend } from './blend';
import { nearestUsable, type Disocclusion } from './disocclusions';
import { scaleOf, UNSEEN, type View } from '../view';

const RAYS = 16;
const RAY_X = Float64Array.from({ length: RAYS }, (_, ray) => Math.cos((2 * Math.PI * ray) / RAYS));
const RAY_Y = Float64Array.from({ length: RAYS }, (_, ray) => Math.sin((2 * Math.PI * ray) / RAYS));
/** What a ray finds is sampled so many times, this far apart. */
const SAMPLES = 2;
const SPACING = 3;
/** In levels: the change along a ray that hardly matters, and what a sample that is missing counts as. */
const SLIGHT_CHANGE = 60;
const MISSING_CHANGE = 100;
/** Level lines are the commonest, and at a side of the picture they are nearly all there is to go by. */
const LEVEL_BIAS = 3;
const LEVEL_BIAS_AT_SIDES = 6;
/** How much of the background boundary's texture is copied into a disocclusion, and the most in levels, so that no edge is repeated. */
const TEXTURE_SHARE = 0.75;
const MOST_TEXTURE = 16;

const brightnessOf = (word: number): number =>
  ((word & 255) + 2 * ((word >> 8) & 255) + ((word >> 16) & 255)) / 4;

/**
 * Each unseen pixel looks along rays for the far side, past anything nearer. A ray counts for more the sooner it finds
 * that, and the less its colour changes further on, so lines are carried across the disocclusion.
 * `addsTexture` makes up for the blur of that: it is further from the truth, but looks more like it.
 */
export function inpaintDisocclusions(
  disocclusions: readonly Disocclusion[],
  view: View,
  tear: number,
  addsTexture: boolean,
): void {
  const { width, height, data: depths } = view.depth;
  const colours = wordsOf(view.picture);
  const blend = new Blend();
  const found = new Int32Array(SAMPLES);

  const spacing = SPACING * scaleOf(width);

  function look(x: number, disocclusion: Disocclusion, ray: number, nearest: number): void {
    const reach = 3 * (disocclusion.end - disocclusion.start) + 50;
    let count = 0;
    let change = 0;
    let first = 0;
    for (
      let distance = 1;
      count < SAMPLES && (count > 0 || distance < reach);
      distance += count > 0 ? spacing : 1 + (distance >> 2)
    ) {
      const column = (x + distance * RAY_X[ray] + 1.5) | 0;
      const row = (disocclusion.y + distance * RAY_Y[ray] + 1.5) | 0;
      if (column < 1 || row < 1 || column > width || row > height) break;
      const pixel = (row - 1) * width + column - 1;
      if (depths[pixel] === UNSEEN || depths[pixel] > nearest) {
        if (count > 0) break;
        continue;
      }
      if (count === 0) first = distance;
      found[count++] = pixel;
      change += colourDistance(colours[pixel], colours[found[0]]);
    }
    if (count === 0) return;
    const doubt = SLIGHT_CHANGE + (change + MISSING_CHANGE * (SAMPLES - count)) / SAMPLES;
    const bias = ray % (RAYS / 2) !== 0 ? 1 : disocclusion.isAtSide ? LEVEL_BIAS_AT_SIDES : LEVEL_BIAS;
    // Between two near things, the background boundary itself is near, and what lies well behind it is the likelier.
    const behind = disocclusion.isAtSide
      ? 1
      : clamp(1 + (1 * (disocclusion.depth - depths[found[0]])) / tear, 1, 30);
    for (let at = 0; at < count; at++)
      blend.add(colours[found[at]], (bias * behind) / (doubt * doubt * first * count));
  }

  const isFarSide = (x: number, y: number, disocclusion: Disocclusion): boolean =>
    x >= 0 &&
    y >= 0 &&
    x < width &&
    y < height &&
    depths[y * width + x] > UNSEEN &&
    depths[y * width + x] <= disocclusion.depth + 2 * tear;

  /** The colour with the texture of the far side a disocclusion's width away. */
  function textured(colour: number, x: number, disocclusion: Disocclusion): number {
    const source =
      x -
      disocclusion.inwards *
        (disocclusion.end - disocclusion.start + (disocclusion.isAtSide ? 0 : 2 * spacing));
    if (!isFarSide(source, disocclusion.y, disocclusion)) return colour;
    const own = colours[disocclusion.y * width + source];
    let difference = 0;
    for (let way = 0; way < 8; way++) {
      const column = source + spacing * NEIGHBOUR_X[way];
      const row = disocclusion.y + spacing * NEIGHBOUR_Y[way];
      if (isFarSide(column, row, disocclusion))
        difference += brightnessOf(own) - brightnessOf(colours[row * width + column]);
    }
    blend.add(colour, 1);
    return blend.take(clamp((TEXTURE_SHARE * difference) / 8, -MOST_TEXTURE, MOST_TEXTURE));
  }

  for (const disocclusion of disocclusions) {
    const nearest = nearestUsable(disocclusion, tear);
    for (let x = disocclusion.start; x < disocclusion.end; x++) {
      for (let ray = 0; ray < RAYS; ray++) look(x, disocclusion, ray, nearest);
      if (blend.weight === 0) blend.add(colours[disocclusion.y * width + disocclusion.boundary], 1);
      colours[disocclusion.y * width + x] = addsTexture
        ? textured(blend.take(), x, disocclusion)
        : blend.take();
    }
  }
}
