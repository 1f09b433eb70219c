import { STEADY_FRAMES } from '../../depth/monocular/steady-hints';
import { lend } from '../../image/frame';
import type { Size } from '../../image/geometry';
import { FrameSource } from '../../media/frame-source';
import { taking, type Footage, type Timed } from '../../media/node/footage';
import type { Layout } from '../../stereo/layout';
import { OtherFrames, reachFor } from '../../stereo/other-frames';
import type { Effort } from '../../stereo/view';
import { ViewMaker, Views } from '../../stereo/views';
import { readAhead } from './read-ahead';
import type { Source } from './source';

const READ_AHEAD = 2;

type ViewStream = AsyncGenerator<Timed<Views>, void>;

/** From frame `first` on. */
export async function* viewsOf(source: Source, needsDepth: boolean, effort?: Effort, first = 0): ViewStream {
  // Automatic depth looks back over its window.
  const recent = new FrameSource(source.footage, STEADY_FRAMES, false);
  const maker = new ViewMaker(recent.frameAt);
  let frame = Math.max(0, first - (needsDepth ? STEADY_FRAMES - 1 : 0));
  try {
    for await (const shown of readAhead(source.footage.frames(frame), () => READ_AHEAD)) {
      recent.offer(frame, shown.content);
      if (frame >= first) {
        const views = await maker.viewsAt(frame, await source.sceneAt(frame, shown), needsDepth);
        yield* lend({ ...shown, content: views.with({ effort }) });
      }
      frame++;
    }
  } finally {
    await recent.close();
  }
}

/** Holds each frame back until the later ones that it fills its disocclusions from have been seen. Those before `first` only serve that. */
async function* withOtherFrames(frames: ViewStream, size: Size, start: number, first: number): ViewStream {
  const others = new OtherFrames(size);
  const { ahead } = reachFor(size);
  const waiting: Timed<Views>[] = [];
  let seen = start;
  function* passOn(kept: number): Generator<Timed<Views>, void> {
    while (waiting.length > kept) {
      const frame = seen - waiting.length;
      const [{ content, ...time }] = waiting.splice(0, 1);
      yield* lend({
        ...time,
        content: content.with({ others: others.of(frame, content.scene.framesIntoShot) }),
      });
    }
  }
  try {
    for await (const timed of frames) {
      const views = timed.content;
      others.offer(seen, () => views.rgbd(), views.scene.framesIntoShot);
      if (seen++ < first) continue;
      // Its scene's masks will not last until its turn.
      views.depthFrame();
      waiting.push({ ...timed, content: views.retain() });
      yield* passOn(ahead - 1);
    }
    yield* passOn(0);
  } finally {
    for (const { content } of waiting) content.release();
    others.forget();
  }
}

/** The same scenes and hints, on other pictures of the same frames. */
async function* onPictures(frames: ViewStream, pictures: Footage, first: number): ViewStream {
  const others = pictures.frames(first)[Symbol.asyncIterator]();
  try {
    for await (const { content, ...time } of frames) {
      const other = await others.next();
      if (other.done) return;
      yield* lend({ ...time, content: Views.of(other.value.content, content.scene, content.options) });
    }
  } finally {
    await others.return?.();
  }
}

/** A source's frames from `first` up to `end`, ready for a layout. `pictures` take the place of the source's own in the views. */
export function renderViews(
  source: Source,
  { needsDepth, showsEyes }: Layout,
  effort: Effort,
  first: number,
  end: number,
  pictures?: Footage,
): ViewStream {
  const { size, frameCount } = source.footage;
  function viewsFrom(frame: number): ViewStream {
    const views = viewsOf(source, needsDepth, effort, frame);
    return pictures ? onPictures(views, pictures, frame) : views;
  }
  if (!showsEyes || effort === 'draft' || frameCount === 1) return taking(end - first, viewsFrom(first));
  const start = Math.max(0, first - reachFor(size).back);
  return taking(end - first, withOtherFrames(viewsFrom(start), size, start, first));
}
