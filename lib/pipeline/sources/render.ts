import { STEADY_FRAMES } from '../../depth/monocular/steady-hints';
import { BufferPool } from '../../image/buffer-pool';
import { pictureOfFrame } from '../../image/convert';
import type { Size } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { skipping, taking, type Timed } from '../../media/node/footage';
import type { Layout } from '../../stereo/layout';
import { OtherFrames, reachFor } from '../../stereo/other-frames';
import type { Effort } from '../../stereo/view';
import { ViewMaker, type Views } from '../../stereo/views';
import { readAhead } from './read-ahead';
import type { Source } from './source';

const READ_AHEAD = 2;

type Frames = AsyncGenerator<Timed<Views>, void>;

/** From frame `first` on. Each is valid until the next is asked for. */
export async function* viewsOf(source: Source, needsDepth: boolean, effort?: Effort, first = 0): Frames {
  // Automatic depth looks back over its window.
  const recent = new Map<number, Picture>();
  const maker = new ViewMaker((frame) => recent.get(frame) as Picture);
  let frame = Math.max(0, first - (needsDepth ? STEADY_FRAMES - 1 : 0));
  for await (const shown of readAhead(source.footage.frames(frame), () => READ_AHEAD)) {
    const { content, pts, duration } = shown;
    recent.set(frame, pictureOfFrame(content));
    recent.delete(frame - STEADY_FRAMES);
    if (frame >= first) {
      const views = await maker.viewsAt(frame, await source.sceneAt(frame, shown), needsDepth);
      yield { content: views.with({ effort }), pts, duration };
    }
    frame++;
  }
}

/** Holds each frame back until the later ones that it fills its disocclusions from have been seen. Its masks do not last that long. */
async function* withOtherFrames(frames: Frames, size: Size, first: number): Frames {
  const others = new OtherFrames(size);
  const depths = new BufferPool();
  const { ahead } = reachFor(size);
  const waiting: Timed<Views>[] = [];
  let seen = first;
  function* release(kept: number): Generator<Timed<Views>, void> {
    while (waiting.length > kept) {
      const frame = seen - waiting.length;
      const [timed] = waiting.splice(0, 1);
      yield {
        ...timed,
        content: timed.content.with({ others: others.of(frame, timed.content.scene.framesIntoShot) }),
      };
    }
  }
  for await (const timed of frames) {
    const { scene } = timed.content;
    const views = timed.content.withDepthIn(depths.plane(String(seen % ahead), size));
    others.offer(seen++, () => views.rgbd(), scene.framesIntoShot);
    waiting.push({ ...timed, content: views });
    yield* release(ahead - 1);
  }
  yield* release(0);
}

/** A source's frames from `first` up to `end`, ready for a layout. */
export function renderViews(
  source: Source,
  { needsDepth, showsEyes }: Layout,
  effort: Effort,
  first: number,
  end: number,
): Frames {
  const { size, frameCount } = source.footage;
  if (!showsEyes || effort === 'draft' || frameCount === 1)
    return taking(end - first, viewsOf(source, needsDepth, effort, first));
  const start = Math.max(0, first - reachFor(size).back);
  return taking(
    end - first,
    skipping(first - start, withOtherFrames(viewsOf(source, needsDepth, effort, start), size, start)),
  );
}
