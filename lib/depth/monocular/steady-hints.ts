import { guidedFilter } from '../../image/filters';
import { patchFlowBetween, spreadOverPixels } from '../../image/flow';
import type { Frame } from '../../image/frame';
import { createPlane, samplePlane, type Plane } from '../../image/plane';
import { defocusHint, hazeHint, motionHint, type MonocularHints } from './hints';
import { layoutHint } from './layout-hint';
import { makeThumbnail } from './thumbnail';

/**
 * A frame's hints are averaged over this many frames, its own and those before. A fixed window, unlike a
 * running average, gives the same depth whether the frame was played to, scrubbed to or exported.
 */
export const STEADY_FRAMES = 8;

/** A change of brightness along a track at which an older frame gets half a vote. */
const MISMATCH_SCALE = 0.08;
/** Mean mismatch after following the flow, beyond which two frames belong to different shots. */
const CUT_MISMATCH = 0.06;
/** The hints are smoothed over this many cells, but not across a change of brightness well above this variance. */
const SMOOTHING_RADIUS = 4;
const FLAT_VARIANCE = 0.02;
const KEPT_FRAMES = 64;

interface Analysis {
  readonly luma: Plane;
  readonly haze: Plane;
  readonly defocus: Plane;
  readonly layout: Plane;
  /** Towards the frame before: unknown until that one is seen, and null across a cut. */
  link?: { readonly dx: Plane; readonly dy: Plane; readonly motion: Plane } | null;
}

const dataOf = ({ data }: Plane): Float32Array => data;

function linkBack(luma: Plane, before: Plane, step: number): Analysis['link'] {
  const flow = patchFlowBetween(luma, before);
  const [dx, dy] = [flow.dx, flow.dy].map((grid) => spreadOverPixels(grid, luma));
  let mismatch = 0;
  for (let y = 0, at = 0; y < luma.height; y++) {
    for (let x = 0; x < luma.width; x++, at++) {
      mismatch += Math.abs(luma.data[at] - samplePlane(before, x + dx.data[at], y + dy.data[at]));
    }
  }
  return mismatch / luma.data.length > CUT_MISMATCH ? null : { dx, dy, motion: motionHint(flow, luma, step) };
}

/** Where each cell of the newest frame lies in an older one, and its sums so far. */
interface Tracks extends Pick<MonocularHints, 'haze' | 'motion' | 'defocus' | 'layout'> {
  readonly luma: Plane;
  readonly xs: Float32Array;
  readonly ys: Float32Array;
  readonly totals: Float32Array;
}

/** Adds one frame's hints to the sums. With its `link`, that includes motion, and the tracks move on to the frame before. */
function addAlongTracks(tracks: Tracks, frame: Analysis, link: Analysis['link']): void {
  const { xs, ys, totals } = tracks;
  const { width, height, data: own } = tracks.luma;
  const [hazeSums, motionSums, defocusSums, layoutSums] = [
    tracks.haze,
    tracks.motion,
    tracks.defocus,
    tracks.layout,
  ].map(dataOf);
  const [then, haze, defocus, layout] = [frame.luma, frame.haze, frame.defocus, frame.layout].map(dataOf);
  const [motion, dx, dy] = link ? [link.motion, link.dx, link.dy].map(dataOf) : [own, own, own];
  for (let at = 0; at < own.length; at++) {
    const x = (xs[at] + 0.5) | 0;
    const y = (ys[at] + 0.5) | 0;
    const cell = (y < 0 ? 0 : y < height ? y : height - 1) * width + (x < 0 ? 0 : x < width ? x : width - 1);
    const mismatch = (then[cell] - own[at]) * (1 / MISMATCH_SCALE);
    const vote = 1 / (1 + mismatch * mismatch * mismatch * mismatch);
    // Released streams' depth rests on this rounding.
    const weight = Math.fround(vote);
    totals[at] += vote;
    hazeSums[at] += weight * haze[cell];
    defocusSums[at] += weight * defocus[cell];
    layoutSums[at] += weight * layout[cell];
    if (!link) continue;
    motionSums[at] += weight * motion[cell];
    xs[at] += dx[cell];
    ys[at] += dy[cell];
  }
}

/** Averages each cell's hints along its own track through `window`, which runs from newest to oldest. */
function averageAlongFlow(window: readonly Analysis[]): MonocularHints {
  const { luma } = window[0];
  const [haze, motion, defocus, layout, ...rest] = Array.from({ length: 7 }, () => createPlane(luma));
  const [xs, ys, totals] = rest.map(dataOf);
  for (let y = 0, at = 0; y < luma.height; y++) {
    for (let x = 0; x < luma.width; x++, at++) {
      xs[at] = x;
      ys[at] = y;
    }
  }
  const tracks = { luma, haze, motion, defocus, layout, xs, ys, totals };
  // The oldest frame's motion would need a frame from outside the window.
  window.forEach((frame, age) => addAlongTracks(tracks, frame, age < window.length - 1 ? frame.link : null));
  for (const { data } of [haze, motion, defocus, layout])
    for (let at = 0; at < data.length; at++) data[at] /= totals[at];
  return { haze, motion, defocus, layout, smooth: guidedFilter(luma, SMOOTHING_RADIUS, FLAT_VARIANCE) };
}

/** Holds the analyses of recent frames, and gives hints that are steady over time. */
export class HintWindow {
  private readonly frames = new Map<number, Analysis>();
  private latest?: { frame: number; firstOfShot: number; hints: MonocularHints };

  /** With a `step`, each of its frames stands for so many of the footage's. */
  constructor(private readonly step = 1) {}

  /** The frames, oldest first, that `add` must see before `hintsAt(frame)` has its whole window. */
  missingFor(frame: number, firstOfShot: number): number[] {
    const first = Math.max(firstOfShot, frame - STEADY_FRAMES + 1);
    return Array.from({ length: frame - first + 1 }, (_, at) => first + at).filter(
      (at) => !this.frames.has(at),
    );
  }

  add(frame: number, content: Frame): void {
    const thumbnail = makeThumbnail(content);
    this.frames.set(frame, {
      luma: thumbnail.luma,
      haze: hazeHint(thumbnail),
      defocus: defocusHint(thumbnail),
      layout: layoutHint(thumbnail),
    });
    this.latest = undefined;
    for (const kept of this.frames.keys())
      if (Math.abs(kept - frame) > KEPT_FRAMES / 2) this.frames.delete(kept);
  }

  hintsAt(frame: number, firstOfShot: number): MonocularHints {
    if (this.latest?.frame === frame && this.latest.firstOfShot === firstOfShot) return this.latest.hints;
    const window: Analysis[] = [];
    for (let at = frame, analysis = this.frames.get(at); analysis; at--) {
      window.push(analysis);
      const before =
        window.length * this.step < STEADY_FRAMES && at > firstOfShot ? this.frames.get(at - 1) : undefined;
      if (before && analysis.link === undefined)
        analysis.link = linkBack(analysis.luma, before.luma, this.step);
      analysis = analysis.link ? before : undefined;
    }
    if (window.length === 0) throw new Error(`Frame ${frame} was not added to the hint window.`);
    this.latest = { frame, firstOfShot, hints: averageAlongFlow(window) };
    return this.latest.hints;
  }
}
