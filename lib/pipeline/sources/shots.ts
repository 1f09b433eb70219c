import { LONG_INTO_SHOT } from '../../codec/cues/frame-cues';
import { lend, type Frame } from '../../image/frame';
import { taking, type Footage, type Timed } from '../../media/node/footage';
import type { FrameRange } from '../../project/document';
import { CUT_REACH, ShotFinder } from '../../segment/shot-finder';
import { TransitionFinder, transitionReach } from '../../segment/transitions';
import { cutsWith, type Transition } from '../../segment/transitions/transition';
import { withProgress, type JobContext } from '../job-context';

/** How footage was edited. */
export interface Shots {
  /** The frames that really decoded. */
  readonly frameCount: number;
  /** The first frames of all shots but the first. */
  readonly cuts: readonly number[];
  readonly transitions: readonly Transition[];
}

const rateOf = ({ frameRate }: Footage): number => frameRate.num / frameRate.den;

/** Finds cuts, dissolves and fades in frames as they go by. Imports and every command ask this one. */
export class ShotSearch {
  private readonly finder: ShotFinder;
  private readonly transitions: TransitionFinder;
  private readonly hardCuts: number[] = [];
  private next: number;

  constructor(
    footage: Footage,
    private readonly first = 0,
  ) {
    this.finder = new ShotFinder(footage.size);
    this.transitions = new TransitionFinder(rateOf(footage));
    this.next = first;
  }

  /** Passes on the frames, each as soon as `ask` has been able to put its questions about it. */
  async *over(
    frames: AsyncIterable<Timed<Frame>>,
    ask?: (finder: ShotFinder, frame: number) => void,
  ): AsyncGenerator<Timed<Frame>, void> {
    const waiting: Timed<Frame>[] = [];
    try {
      for await (const timed of frames) {
        this.transitions.add(this.next, this.finder.add(this.next++, timed.content));
        waiting.push({ ...timed, content: timed.content.retain() });
        yield* this.passOn(waiting, CUT_REACH.ahead, ask);
      }
      yield* this.passOn(waiting, 0, ask);
    } finally {
      for (const { content } of waiting) content.release();
    }
  }

  /** Once all frames have gone by. Its `frameCount` is where they ended. */
  found(): Shots {
    const transitions = this.transitions.finish();
    return { frameCount: this.next, cuts: cutsWith(this.hardCuts, transitions, this.next), transitions };
  }

  private *passOn(
    waiting: Timed<Frame>[],
    kept: number,
    ask?: (finder: ShotFinder, frame: number) => void,
  ): Generator<Timed<Frame>, void> {
    while (waiting.length > kept) {
      const frame = this.next - waiting.length;
      const isSettled = this.first === 0 || frame >= this.first + CUT_REACH.back;
      if (isSettled && this.finder.isCut(frame)) this.hardCuts.push(frame);
      ask?.(this.finder, frame);
      yield* lend(waiting.splice(0, 1)[0]);
    }
  }
}

/** It reads far enough on each side of the range to know the same there as a search of the whole footage would. */
export async function searchShots(
  footage: Footage,
  { first, last }: FrameRange,
  context: JobContext,
): Promise<Shots> {
  const reach = transitionReach(rateOf(footage)) + CUT_REACH.back;
  const start = Math.max(0, first - LONG_INTO_SHOT - reach);
  const end = Math.min(footage.frameCount, last + 1 + reach);
  const search = new ShotSearch(footage, start);
  const frames = withProgress(search.over(taking(end - start, footage.frames(start))), end - start, {
    ...context,
    onProgress: (done, total) => context.onProgress?.(done, total, 'frames searched for cuts'),
  });
  while (!(await frames.next()).done);
  const found = search.found();
  return { ...found, frameCount: found.frameCount < end ? found.frameCount : footage.frameCount };
}

/** Finds the cuts that an import would. Frames that are files already are taken to be one shot. */
export async function findShots(footage: Footage, context: JobContext): Promise<Shots> {
  const { frameCount } = footage;
  if (footage.frameAt) return { frameCount, cuts: [], transitions: [] };
  return searchShots(footage, { first: 0, last: frameCount - 1 }, context);
}

/**
 * The shots in a range of frames, cut to it. Where damage has cost some frames, they end early, and `frameCount` is less
 * than the footage's.
 */
export async function shotsWithin(
  footage: Footage,
  range: FrameRange,
  context: JobContext,
  known?: Shots,
): Promise<Shots & { shots: FrameRange[] }> {
  const found = known ?? (await searchShots(footage, range, context));
  const last = Math.min(range.last, found.frameCount - 1);
  const starts = [range.first, ...found.cuts.filter((cut) => cut > range.first)].filter(
    (start) => start <= last,
  );
  const shots = starts.map((first, at) => ({ first, last: (starts.at(at + 1) ?? last + 1) - 1 }));
  return { ...found, shots };
}

/** Frames are searched so many at a time for the cut that starts or ends a shot. */
const SEARCHED_FRAMES = 240;

/** The shots that have frames in `range`, each as far as it goes `within` a wider one. */
export async function wholeShotsOver(
  footage: Footage,
  range: FrameRange,
  within: FrameRange,
  context: JobContext,
): Promise<FrameRange[]> {
  const shotsIn = async (first: number, last: number): Promise<FrameRange[]> =>
    (
      await shotsWithin(
        footage,
        { first: Math.max(first, within.first), last: Math.min(last, within.last) },
        context,
      )
    ).shots;
  const shots = await shotsIn(range.first, range.last);
  for (let isOpen = shots.length > 0; isOpen && shots[0].first > within.first;) {
    const before = await shotsIn(shots[0].first - SEARCHED_FRAMES, shots[0].first);
    const first = before.at(-1)?.first ?? shots[0].first;
    isOpen = before.length === 1 && first < shots[0].first;
    shots[0] = { ...shots[0], first };
  }
  for (let isOpen = shots.length > 0, end = shots.length - 1; isOpen && shots[end].last < within.last;) {
    const after = await shotsIn(shots[end].last, shots[end].last + SEARCHED_FRAMES);
    const last = after.at(0)?.last ?? shots[end].last;
    isOpen = after.length === 1 && last > shots[end].last;
    shots[end] = { ...shots[end], last };
  }
  return shots;
}
