import { resizedScene } from '../../depth/resized-scene';
import type { Frame } from '../../image/frame';
import type { Size } from '../../image/geometry';
import { FrameSource } from '../../media/frame-source';
import { scaledTo } from '../../media/node/av-frames';
import type { Timed } from '../../media/node/footage';
import type { Source } from '../sources/source';

/** More than a pass reads ahead, so that no frame is decoded twice. */
const KEPT_FRAMES = 8;

/** A source at another size. Closing it lets go of its own frames, and leaves `source` open. */
export function resizedSource(source: Source, size: Size): Source {
  const { footage } = source;
  // Scenes are made from the frames at their own size.
  const originals = new FrameSource(footage, KEPT_FRAMES, false);
  async function* offered(from: number): AsyncGenerator<Timed<Frame>, void> {
    let frame = from;
    for await (const timed of footage.frames(from)) {
      originals.offer(frame++, timed.content);
      yield timed;
    }
  }
  return {
    ...source,
    footage: { ...footage, size, frameAt: undefined, frames: (from = 0) => scaledTo(offered(from), size) },
    async sceneAt(frame, shown) {
      const content = await originals.frameAt(frame);
      try {
        return resizedScene(await source.sceneAt(frame, { ...shown, content }), size);
      } finally {
        content.release();
      }
    },
    close: () => originals.close(),
  };
}
