import {
  fitMotion,
  invertAffine,
  medianMotion,
  motionAgainst,
  scaleAffine,
  type Affine,
} from '../../image/camera-motion';
import { boxBlur } from '../../image/filters';
import { matchPatches, type PatchFlow } from '../../image/flow';
import type { Point } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { createPlane, samplePlane, type Plane } from '../../image/plane';
import { lumaOf, pyramidOf } from '../../image/pyramid';

/** How far each layer moves in a frame, on the whole. */
export interface Motions {
  readonly subject: Point;
  readonly background: Point;
}

export interface Layers {
  readonly subjectFlow: PatchFlow;
  /** At half size. */
  readonly backgroundFlow: PatchFlow;
  readonly motions: Motions;
  /** How far, in pixels, the subject's livelier parts move against the background. */
  readonly relativeMotion: number;
  /**
   * At half size: the log of how much better each pixel's surroundings move with the subject as a whole than
   * with the background as a whole. It owes nothing to the last outline's details, so it can undo their mistakes.
   */
  readonly rigidGain: Plane;
}

const FLOW_HALVINGS = 3;
/** How far out, in pixels, the background is followed. */
const RING = 50;
/** A coarse pixel is followed when its weight is over a half: for the subject if a third is, and for the background if nearly all. */
const SUBJECT_WEIGHT = 1.6;
const BACKGROUND_WEIGHT = 0.6;
/** The error, for brightness in 0..1, that noise alone gives. */
const NOISE = 0.012;

export function scaleMotions({ subject, background }: Motions, factor: number): Motions {
  return {
    subject: { x: subject.x * factor, y: subject.y * factor },
    background: { x: background.x * factor, y: background.y * factor },
  };
}

function errorUnder(motion: Affine, from: Plane, to: Plane): Float32Array {
  const [a, b, c, d, e, f] = invertAffine(motion);
  const error = createPlane(to);
  for (let y = 0.5, at = 0; y < to.height; y++) {
    for (let x = 0.5; x < to.width; x++, at++)
      error.data[at] = Math.abs(
        to.data[at] - samplePlane(from, a * x + b * y + c - 0.5, d * x + e * y + f - 0.5),
      );
  }
  return boxBlur(error, 2).data;
}

/** Follows the subject and its background each on its own, so that neither drags the other along at the outline. */
export function followLayers(from: Picture, to: Picture, inside: Plane, guesses: Motions): Layers {
  const [before, after] = [from, to].map((picture) => pyramidOf(lumaOf(picture), FLOW_HALVINGS));
  const subject = createPlane(from);
  const background = createPlane(from);
  for (let pixel = 0; pixel < inside.data.length; pixel++) {
    if (inside.data[pixel] > 0) subject.data[pixel] = SUBJECT_WEIGHT;
    else if (inside.data[pixel] < -1 && inside.data[pixel] > -RING)
      background.data[pixel] = BACKGROUND_WEIGHT;
  }
  const subjectFlow = matchPatches({
    from: before,
    to: after,
    member: pyramidOf(subject, FLOW_HALVINGS),
    guesses: [guesses.subject],
  });
  const backgroundFlow = matchPatches({
    from: before.slice(1),
    to: after.slice(1),
    member: pyramidOf(background, FLOW_HALVINGS).slice(1),
    guesses: [scaleMotions(guesses, 1 / 2).background],
  });

  const asSubject = errorUnder(scaleAffine(fitMotion(subjectFlow), 1 / 2), before[1], after[1]);
  const camera = fitMotion(backgroundFlow);
  const asBackground = errorUnder(camera, before[1], after[1]);
  const rigidGain = createPlane(after[1]);
  for (let at = 0; at < asSubject.length; at++)
    rigidGain.data[at] = Math.log((asBackground[at] + NOISE) / (asSubject[at] + NOISE));
  const misses = motionAgainst(subjectFlow, scaleAffine(camera, 2))
    .data.filter((_, at) => subjectFlow.cost.data[at] < Infinity)
    .sort();
  const { x, y } = medianMotion(backgroundFlow);
  return {
    subjectFlow,
    backgroundFlow,
    rigidGain,
    relativeMotion: misses[Math.floor(0.75 * misses.length)] ?? 0,
    motions: { subject: medianMotion(subjectFlow), background: { x: 2 * x, y: 2 * y } },
  };
}
