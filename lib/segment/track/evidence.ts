import { roughSignedDistance } from '../../contour/distance';
import { clamp, type Point } from '../../image/geometry';
import { createMask, maskArea, type Mask } from '../../image/mask';
import { wordsOf, type Picture } from '../../image/picture';
import { createPlane, type Plane } from '../../image/plane';
import { withScratch } from '../../image/scratch';
import { followLayers, type Motions } from './layers';
import { nearbyColourGain } from './nearby-colours';
import { paletteRatio, type Palettes } from './palette';
import { carryShape, supportFrom } from './votes';

/** The strongest log-odds that any pixel is given. */
export const SURE = 8;
/** How far outside the carried outline the subject may turn out to be, in pixels. */
const REACH = 14;
/** The carried outline counts for its full weight from this many pixels away, and for more with each further one. */
const SHAPE_SCALE = 3;
const SHAPE_WEIGHT = 0.8;
/** A subject that hardly moves against its background uncovers nothing, so its outline holds rather than creep after colours. */
const STILL_MOTION = 3;
const STILL_WEIGHT = 4;
const DEPTH_WEIGHT = 0.1;
/** Keeps a pixel that neither layer explains, such as one just uncovered, from counting for either. */
const SUPPORT_FLOOR = 0.08;
const RIGID_WEIGHT = 0.8;
const NEARBY_WEIGHT = 0.8;
/** Nearby colours are the dearest hint, so they are asked only where the others leave odds under this. */
const UNDECIDED = 3.5;

/** Deep inside, a pixel with this much support needs no more weighing, and gets these odds. */
const WELL_SUPPORTED = 0.4;
const WELL_INSIDE = 6;

export interface Evidence {
  /** For each pixel of the new picture, the log-odds that it is the subject's. */
  readonly gain: Plane;
  readonly motions: Motions;
  /** The share of the subject that was found again. */
  readonly found: number;
}

function shapeGain(carried: number, insideBy: number): number {
  return SHAPE_WEIGHT * clamp(carried / SHAPE_SCALE, -1, 1) + DEPTH_WEIGHT * Math.min(insideBy, REACH);
}

function stepBack({ x, y }: Point): Point {
  return { x: -Math.round(x), y: -Math.round(y) };
}

/** All three are the same size. */
interface FramePair {
  readonly from: Picture;
  readonly mask: Mask;
  readonly to: Picture;
}

/** Weighs where the subject of `mask` in `from` has gone in `to`, by shape, motion and colour. */
export function weighEvidence(pair: FramePair, palettes: Palettes, guesses: Motions): Evidence {
  return withScratch((scratch) =>
    weigh(pair, palettes, guesses, nearbyColourGain(scratch, pair.from, pair.mask)),
  );
}

function weigh(
  { from, mask, to }: FramePair,
  palettes: Palettes,
  guesses: Motions,
  nearby: ReturnType<typeof nearbyColourGain>,
): Evidence {
  const inside = roughSignedDistance(mask);
  const { subjectFlow, backgroundFlow, motions, relativeMotion, rigidGain } = followLayers(
    from,
    to,
    inside,
    guesses,
  );
  const asSubject = supportFrom(subjectFlow, 1, { from, to }, mask, 1).data;
  const asBackground = supportFrom(backgroundFlow, 2, { from, to }, mask, 0).data;
  const shape = carryShape(subjectFlow, inside).data;
  const carried = createMask(mask);
  for (let pixel = 0; pixel < shape.length; pixel++) carried.data[pixel] = shape[pixel] > 0 ? 1 : 0;
  const insideBy = roughSignedDistance(carried).data;

  const stillness = Math.max(0, 1 - relativeMotion / STILL_MOTION);
  const back = stepBack(motions.subject);
  const words = wordsOf(to);
  const gain = createPlane(to);
  gain.data.fill(-SURE);
  let found = 0;
  for (let y = 0, pixel = 0; y < to.height; y++) {
    for (let x = 0; x < to.width; x++, pixel++) {
      if (insideBy[pixel] < -REACH) continue;
      found += Math.min(asSubject[pixel] * 3, 1);
      const rigid = rigidGain.data[(y >> 1) * rigidGain.width + (x >> 1)];
      if (insideBy[pixel] > REACH && asSubject[pixel] > WELL_SUPPORTED && rigid > 0) {
        gain.data[pixel] = WELL_INSIDE;
        continue;
      }
      // Colour counts half as much as support, and one logarithm serves both.
      const supportRatio = (asSubject[pixel] + SUPPORT_FLOOR) / (asBackground[pixel] + SUPPORT_FLOOR);
      const odds =
        shapeGain(shape[pixel], insideBy[pixel]) +
        stillness * STILL_WEIGHT * clamp(shape[pixel], -1, 1) +
        Math.log(supportRatio * Math.sqrt(paletteRatio(palettes, words[pixel]))) +
        // Uncovered background fails to move with the background too, so this hint may only speak against.
        RIGID_WEIGHT * Math.min(rigid, 0);
      const local =
        Math.abs(odds) < UNDECIDED
          ? NEARBY_WEIGHT * nearby(words[pixel], x + back.x, y + back.y)
          : Math.sign(odds);
      gain.data[pixel] = clamp(odds + local, -SURE, SURE);
    }
  }
  return { gain, motions, found: Math.min(1, found / (maskArea(mask) || 1)) };
}
