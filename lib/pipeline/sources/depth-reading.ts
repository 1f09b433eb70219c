// Works out how depth files are to be read, from what they declare, the values that they hold, and the user's choices.
import type { NearEnd } from '../../depth/pixels';
import {
  mapIndexAt,
  type DepthChoices,
  type ValueReading,
  type Timing,
  type ValueRange,
} from '../../depth/reading';
import { mapsAt, type DepthFootage, type DepthFrame } from '../../media/node/depth-footage';
import { PORTRAIT } from '../../media/node/depth/portrait';
import { lengthOf, type FrameRange } from '../../project/document';
import type { JobContext } from '../job-context';
import { looksInverted } from './depth-doubts';
import { INFINITELY_FAR, spreadOver, whiteOf } from './depth-levels';

/** About so many values of a map are ranked. */
const RANKED_VALUES = 20_000;
/** This share of the values at either end are strays, if they alone would take over a third of the depth. */
const STRAY_SHARE = 0.001;
const MOST_STRAY_DEPTH = 1 / 3;
/** Lossy files overshoot 0 and 1 a little. */
const OVERSHOOT = 0.02;
/** For distances with no unit, such as a mist pass: about that of a room, or of a street behind an actor. */
const USUAL_FAR_OVER_NEAR = 10;

/** Of all values that are neither holes nor sky. */
interface Spread extends ValueRange {
  readonly withoutStrays: ValueRange;
}

async function spreadIn(maps: AsyncIterable<DepthFrame>): Promise<Spread | undefined> {
  const ranked: number[] = [];
  let least = Infinity;
  let most = -Infinity;
  for await (const { data } of maps) {
    // An odd step does not stay in the same columns.
    const step = Math.ceil(data.length / RANKED_VALUES) | 1;
    for (let pixel = 0, valid = 0; pixel < data.length; pixel++) {
      const value = data[pixel];
      if (value === 0 || !(Math.abs(value) < INFINITELY_FAR)) continue;
      if (value < least) least = value;
      if (value > most) most = value;
      if (valid++ % step === 0) ranked.push(value);
    }
  }
  if (ranked.length === 0) return undefined;
  const sorted = Float32Array.from(ranked).sort();
  const strays = Math.floor(STRAY_SHARE * sorted.length);
  return { least, most, withoutStrays: { least: sorted[strays], most: sorted[sorted.length - 1 - strays] } };
}

/** Whether values are in some unit, and not levels from black to white. */
function areMeasured(
  { bits, declared }: DepthFrame,
  spread: ValueRange,
  near: NearEnd,
  { kind }: DepthChoices,
): boolean {
  if (declared?.areLevels) return false;
  // Millimetres reach half of 16 bits at 33 m.
  if (bits === 16)
    return spread.most < 65535 / (near === 'black' ? 2 : 4) || (kind === 'distance' && near === 'black');
  if (spread.most > 1 + OVERSHOOT || spread.least < -OVERSHOOT || spread.most < 1 / 4) return true;
  // A pass that was normalized begins at 0, and a tabletop's distances do not.
  const isDistance = near === 'black' && (kind ?? declared?.kind) === 'distance';
  return declared?.kind === 'disparity' || (isDistance && spread.least > OVERSHOOT);
}

function rangeOf(spread: Spread, isDistance: boolean): ValueRange {
  const kept = spread.withoutStrays;
  const span = ({ least, most }: ValueRange): number =>
    isDistance ? Math.abs(1 / least - 1 / most) : most - least;
  const isAcrossZero = isDistance && spread.least * spread.most < 0;
  const hasStrays = span(kept) > 0 && (isAcrossZero || span(kept) < (1 - MOST_STRAY_DEPTH) * span(spread));
  const { least, most } = hasStrays ? kept : spread;
  // A shot that is all at one distance lies midway.
  return most > least
    ? { least, most }
    : { least: least - Math.abs(least) / 4, most: most + Math.abs(most) / 2 };
}

interface Coverage {
  readonly frameCount: number;
  readonly timing?: Timing;
  /** Counted from the depth's first frame. It is asked only if they need a range each. */
  readonly shots: () => Promise<readonly FrameRange[]>;
}

function nearEndOf({ declared }: DepthFrame, { near, kind }: DepthChoices, values?: ValueRange): NearEnd {
  if (near) return near;
  if (declared && (kind ?? declared.kind) === declared.kind) return declared.near;
  return kind === 'distance' && (values?.most ?? 1) > 0 ? 'black' : 'white';
}

/** `measured` is the range of the values, if they are in some unit. */
function scaleOf(
  { declared, bits }: DepthFrame,
  choices: DepthChoices,
  near: NearEnd,
  measured?: ValueRange,
): Pick<ValueReading, 'kind' | 'farOverNear'> {
  const growsFromCamera = ({ least, most }: ValueRange): boolean => (near === 'black' ? least > 0 : most < 0);
  const areDistances = measured !== undefined && growsFromCamera(measured);
  const isAsDeclared = declared?.near === near && (declared.areLevels === true || areDistances);
  // Floats that rise with distance are distances, if only normalized ones. A picture's levels are more often a negative.
  const seemDistances = near === 'black' && (areDistances || bits === 32);
  const kind = choices.kind ?? (isAsDeclared ? declared.kind : seemDistances ? 'distance' : 'disparity');
  const hasUnit = areDistances && growsFromCamera(choices.range ?? measured);
  return kind === 'distance' && !hasUnit
    ? { kind, farOverNear: declared?.farOverNear ?? USUAL_FAR_OVER_NEAR }
    : { kind };
}

async function readingAsDeclared(
  depth: DepthFootage,
  choices: DepthChoices,
  { frameCount, timing, shots }: Coverage,
  { signal, onProgress }: JobContext = {},
): Promise<ValueReading> {
  const { first: map } = depth;
  const spreadOf = ({ first, last }: FrameRange): Promise<Spread | undefined> =>
    spreadIn(mapsAt(depth, spreadOver(mapIndexAt(timing, first), mapIndexAt(timing, last))));
  const whole = map.bits === 8 ? undefined : await spreadOf({ first: 0, last: frameCount - 1 });
  const near = nearEndOf(map, choices, whole);
  const measured = whole && areMeasured(map, whole, near, choices) ? whole : undefined;
  const scale = scaleOf(map, choices, near, measured?.withoutStrays);
  const reading = { channel: map.channel, near, ...scale, timing };
  if (!measured || choices.range)
    return { ...reading, ranges: [{ from: 0, ...(choices.range ?? { least: 0, most: whiteOf(map) }) }] };

  const isInverted = scale.kind === 'distance' && scale.farOverNear === undefined;
  const each = depth.frameCount > 1 ? await shots() : [];
  const ranges: (ValueRange & { from: number })[] = [];
  for (const shot of each) {
    signal?.throwIfAborted();
    const isWhole = lengthOf(shot) === frameCount;
    ranges.push({
      from: shot.first,
      ...rangeOf((isWhole ? undefined : await spreadOf(shot)) ?? measured, isInverted),
    });
    onProgress?.(ranges.length, each.length, 'shots measured');
  }
  return { ...reading, ranges: ranges.length > 0 ? ranges : [{ from: 0, ...rangeOf(measured, isInverted) }] };
}

export async function readingOf(
  depth: DepthFootage,
  choices: DepthChoices,
  coverage: Coverage,
  context: JobContext = {},
): Promise<ValueReading> {
  const reading = await readingAsDeclared(depth, choices, coverage, context);
  // Programs that put a map into a photo often leave it white near, although the standard has it black near.
  if (
    reading.channel !== PORTRAIT ||
    choices.near ||
    !(await looksInverted(depth, reading, coverage.frameCount, true))
  )
    return reading;
  const near = reading.near === 'white' ? 'black' : 'white';
  context.onNotice?.(
    `The map inside ${depth.name} looks inside out, so it was turned round. To take it as the photo says, give --depth-near ${reading.near}.`,
  );
  return readingAsDeclared(depth, { ...choices, near, kind: choices.kind ?? 'disparity' }, coverage, context);
}
