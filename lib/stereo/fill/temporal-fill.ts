import type { Point } from '../../image/geometry';
import { mixColours } from '../colours';
import { INNER, OUTER } from '../mattes';
import {
  FROM_OTHER_FRAME,
  scaleOf,
  tearOf,
  type Displacement,
  type OtherFrame,
  type RgbdFrame,
  type View,
} from '../view';
import { BandMatcher, bandsOf, overallMoves } from './band-matcher';
import { BlockTemplate, TEMPLATE_BYTES } from './block-template';
import type { Disocclusion } from './disocclusions';
import { Sightings, type HiddenRun } from './sightings';

/** So many of the nearest frames are searched for a band that has not been found yet. */
const CLOSE_FRAMES = 2;

/** A frame, how it moves into the view, and the frames of its shot that may have seen more, from the nearest in time. */
export interface TemporalSources {
  readonly own: RgbdFrame;
  readonly displacement: Displacement;
  readonly others: readonly OtherFrame[];
}

/** A disocclusion, with those columns of its background boundary that lay under the soft edge and so were only estimated. */
function withRim(
  { y, start, end, boundary, inwards, depth, isAtSide }: Disocclusion,
  depths: Float32Array,
  { depth: { width }, still, gain }: Displacement,
): HiddenRun {
  const most = isAtSide ? 0 : (INNER + OUTER) * scaleOf(width);
  const tear = tearOf(gain);
  let rim = 0;
  for (
    let x = boundary;
    rim < most && x >= 0 && x < width && Math.abs(depths[y * width + x] - depth) <= tear;
    x -= inwards
  )
    rim++;
  return {
    y,
    start: inwards > 0 ? start - rim : start,
    end: inwards > 0 ? end : end + rim,
    shift: (depth - still) * gain,
    depth,
  };
}

/** Both eyes of a frame are given the same `others`, and the picture moves alike for both. */
const knownMoves = new WeakMap<readonly OtherFrame[], Point[]>();

/**
 * Fills disocclusions with what other frames of the shot saw of them. The far side beside a disocclusion is found in
 * each, and with it what was hidden, wherever that frame has nothing nearer in the way. `invent` fills what is then still unseen.
 */
export function temporalFill(
  disocclusions: readonly Disocclusion[],
  view: View,
  { own, displacement, others }: TemporalSources,
  invent: () => void,
): void {
  const { pool, width } = view.colours;
  const tear = tearOf(displacement.gain);
  const bands = bandsOf(disocclusions, scaleOf(width), tear);
  const seenDepths = view.depth.floats();
  const runs = bands.map((band) =>
    band.map((disocclusion) => withRim(disocclusion, seenDepths, displacement)),
  );
  const length = Sightings.bytesFor(runs.flat());
  pool.withBlocks([TEMPLATE_BYTES, length], ([templateAt, sightingsAt]) => {
    const template = new BlockTemplate(own, templateAt);
    const sightings = new Sightings(pool, sightingsAt, length);
    const overall = knownMoves.get(others) ?? overallMoves(template, own, others);
    knownMoves.set(others, overall);
    bands.forEach((band, index) => {
      const matcher = new BandMatcher(template, band, displacement);
      if (!template.isUsable) return;
      sightings.beginBand(runs[index]);
      for (let at = 0; at < others.length && sightings.isOpenTo(others[at]); at++) {
        const match = matcher.find(others[at], overall[at], at < CLOSE_FRAMES);
        if (match) sightings.add(others[at], match, tear);
      }
    });
    sightings.settle();

    let colours = view.colours.words();
    const depths = view.depth.floats();
    sightings.forEach(width, (pixel, colour, confidence, depth) => {
      if (confidence < 1) return;
      colours[pixel] = colour;
      depths[pixel] = depth;
    });
    invent();
    colours = view.colours.words();
    const filled = view.filled.bytes();
    // The doubtful fade in over the invention, so that nothing pops from one frame to the next.
    sightings.forEach(width, (pixel, colour, confidence) => {
      colours[pixel] = mixColours(colours[pixel], colour, (256 * confidence + 0.5) | 0);
      if (confidence > 0.5 && filled[pixel]) filled[pixel] = FROM_OTHER_FRAME;
    });
  });
}
