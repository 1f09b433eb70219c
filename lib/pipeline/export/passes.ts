import { taking } from '../../media/node/footage';
import type { Delivery } from './delivery';
import { framesIn, writeSegment, type Segment } from './segments';

export interface PassContext {
  /** Called before each frame is encoded. It throws to stop the pass. */
  readonly onFrame: () => void | Promise<void>;
  /** What the source has said since it was last asked. */
  readonly takeNotices: () => string[];
}

/** Makes the files of segments that follow each other, in one pass over the footage. */
export async function makeSegments(
  delivery: Delivery,
  run: readonly Segment[],
  folder: string,
  { onFrame, takeNotices }: PassContext,
): Promise<void> {
  const frames = delivery.frames(run[0].first, run[0].first + framesIn(run))[Symbol.asyncIterator]();
  // One segment's end must not end the pass.
  const onward: AsyncIterable<unknown> = {
    [Symbol.asyncIterator]: () => ({
      async next() {
        await onFrame();
        return frames.next();
      },
    }),
  };
  let writing = Promise.resolve();
  try {
    for (const segment of run) {
      const packets = await delivery.encode(taking(segment.count, onward), segment.first);
      await writing;
      writing = writeSegment(folder, segment, packets, takeNotices);
      if (delivery.isStreamed) await writing;
      // Its failure is met when it is next waited for.
      else writing.catch(() => undefined);
    }
    await writing;
  } finally {
    await Promise.allSettled([writing, frames.return?.()]);
  }
}
