import { guidedFilter } from '../../image/filters';
import { patchFlowBetween, spreadOverPixels } from '../../image/flow';
import type { Frame } from '../../image/frame';
import { samplePlane, type Plane } from '../../image/plane';
import { averageAlongFlow, createCells, packCells, type HintCells } from './hint-tracks';
import { defocusHint, hazeHint, motionHint, type MonocularHints } from './hints';
import { layoutHint } from './layout-hint';
import { makeThumbnail } from './thumbnail';

/**
 * A frame's hints are averaged over this many frames, its own and those before. A fixed window, unlike a
 * running average, gives the same depth whether the frame was played to, scrubbed to or exported.
 */
export const STEADY_FRAMES = 8;

/** Mean mismatch after following the flow, beyond which two frames belong to different shots. */
const CUT_MISMATCH = 0.06;
/** The hints are smoothed over this many cells, but not across a change of brightness well above this variance. */
const SMOOTHING_RADIUS = 4;
const FLAT_VARIANCE = 0.02;
const KEPT_FRAMES = 64;

interface FrameHints {
  readonly luma: Plane;
  readonly cells: HintCells;
  /** Whether it is of one shot with the frame before, which is unknown until that one is seen. Its cells then hold the way there. */
  isLinked?: boolean;
}

function linkBack({ luma, cells }: FrameHints, before: Plane, step: number): boolean {
  const flow = patchFlowBetween(luma, before);
  const [dx, dy] = [flow.dx, flow.dy].map((grid) => spreadOverPixels(grid, luma));
  let mismatch = 0;
  for (let y = 0, at = 0; y < luma.height; y++) {
    for (let x = 0; x < luma.width; x++, at++) {
      mismatch += Math.abs(luma.data[at] - samplePlane(before, x + dx.data[at], y + dy.data[at]));
    }
  }
  if (mismatch / luma.data.length > CUT_MISMATCH) return false;
  packCells({ dx, dy, motion: motionHint(flow, luma, step) }, cells);
  return true;
}

/** Holds the analyses of recent frames, and gives hints that are steady over time. */
export class HintWindow {
  private readonly frames = new Map<number, FrameHints>();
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
    const { luma } = thumbnail;
    const planes = {
      luma,
      haze: hazeHint(thumbnail),
      defocus: defocusHint(thumbnail),
      layout: layoutHint(thumbnail),
    };
    this.frames.set(frame, { luma, cells: packCells(planes, createCells(luma)) });
    this.latest = undefined;
    for (const kept of this.frames.keys())
      if (Math.abs(kept - frame) > KEPT_FRAMES / 2) this.frames.delete(kept);
  }

  hintsAt(frame: number, firstOfShot: number): MonocularHints {
    if (this.latest?.frame === frame && this.latest.firstOfShot === firstOfShot) return this.latest.hints;
    const window: FrameHints[] = [];
    for (let at = frame, analysis = this.frames.get(at); analysis; at--) {
      window.push(analysis);
      const before =
        window.length * this.step < STEADY_FRAMES && at > firstOfShot ? this.frames.get(at - 1) : undefined;
      if (before) analysis.isLinked ??= linkBack(analysis, before.luma, this.step);
      analysis = analysis.isLinked ? before : undefined;
    }
    if (window.length === 0) throw new Error(`Frame ${frame} was not added to the hint window.`);
    const [{ luma }] = window;
    const means = averageAlongFlow(
      luma,
      window.map(({ cells }) => cells),
    );
    const hints = { ...means, smooth: guidedFilter(luma, SMOOTHING_RADIUS, FLAT_VARIANCE) };
    this.latest = { frame, firstOfShot, hints };
    return hints;
  }
}
