import { LONG_INTO_SHOT } from '../../codec/cues/frame-cues';
import { lend, type Frame } from '../../image/frame';
import type { Size } from '../../image/geometry';
import { skipping, taking, type Footage, type Timed } from '../../media/node/footage';
import type { FrameRange } from '../../project/document';
import { CUT_REACH, ShotFinder } from '../../segment/shot-finder';
import { withProgress, type JobContext } from '../job-context';

/** Passes on frames, numbered from `first`, each as soon as `ask` has been able to put its questions about it. */
export async function* withShotFinder(
  frames: AsyncIterable<Timed<Frame>>,
  size: Size,
  first: number,
  ask: (finder: ShotFinder, frame: number) => void,
): AsyncGenerator<Timed<Frame>, void> {
  const finder = new ShotFinder(size);
  const waiting: Timed<Frame>[] = [];
  let next = first;
  function* passOn(kept: number): Generator<Timed<Frame>, void> {
    while (waiting.length > kept) {
      ask(finder, next - waiting.length);
      yield* lend(waiting.splice(0, 1)[0]);
    }
  }
  try {
    for await (const timed of frames) {
      finder.add(next++, timed.content);
      waiting.push({ ...timed, content: timed.content.retain() });
      yield* passOn(CUT_REACH.ahead);
    }
    yield* passOn(0);
  } finally {
    for (const { content } of waiting) content.release();
  }
}

export interface Shots {
  /** The frames that really decoded. */
  readonly frameCount: number;
  readonly cuts: readonly number[];
}

/** Finds the cuts that an import would. Frames that are files already are taken to be one shot. */
export async function findShots(footage: Footage, context: JobContext): Promise<Shots> {
  if (footage.frameAt) return { frameCount: footage.frameCount, cuts: [] };
  const cuts: number[] = [];
  const found = withShotFinder(footage.frames(), footage.size, 0, (finder, frame) => {
    if (finder.isCut(frame)) cuts.push(frame);
  });
  const frames = withProgress(found, footage.frameCount, context);
  let frameCount = 0;
  while (!(await frames.next()).done) frameCount++;
  return { frameCount, cuts };
}

export interface FootageInShots {
  readonly footage: Footage;
  /** For a frame that the footage has given. It counts no further than `LONG_INTO_SHOT`. */
  readonly framesIntoShot: (frame: number) => number;
}

/** Finds cuts on the way, so that footage is not decoded for that alone. Each pass starts early enough to know the same as any other. */
export function findingCuts(footage: Footage): FootageInShots {
  const cuts = new Set([0]);
  function frames(from = 0): AsyncIterable<Timed<Frame>> {
    const start = Math.max(0, from - LONG_INTO_SHOT - CUT_REACH.back);
    const found = withShotFinder(footage.frames(start), footage.size, start, (finder, frame) => {
      if ((start === 0 || frame >= start + CUT_REACH.back) && finder.isCut(frame)) cuts.add(frame);
    });
    return skipping(from - start, found);
  }
  return {
    footage: { ...footage, frameAt: undefined, frames },
    framesIntoShot(frame) {
      let count = 0;
      while (count < LONG_INTO_SHOT && !cuts.has(frame - count)) count++;
      return count;
    },
  };
}

/**
 * The shots that `findingCuts` sees in a range of frames, cut to it. Where damage has cost some frames, they end
 * early, and `frameCount` is less than the footage's.
 */
export async function shotsWithin(
  whole: Footage,
  { first, last }: FrameRange,
  { signal, onProgress }: JobContext,
): Promise<{ shots: FrameRange[]; frameCount: number }> {
  const { footage, framesIntoShot } = findingCuts(whole);
  const wanted = last - first + 1;
  const frames = taking(wanted, footage.frames(first));
  const shots: { first: number; last: number }[] = [];
  let frame = first;
  try {
    for (; !(await frames.next()).done; frame++) {
      signal?.throwIfAborted();
      if (frame === first || framesIntoShot(frame) === 0) shots.push({ first: frame, last: frame });
      shots[shots.length - 1].last = frame;
      onProgress?.(frame - first + 1, wanted, 'frames searched for cuts');
    }
  } finally {
    await frames.return();
  }
  return { shots, frameCount: frame > last ? whole.frameCount : frame };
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
