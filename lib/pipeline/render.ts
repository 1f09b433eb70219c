import { STEADY_FRAMES } from '../depth/monocular/steady-cues';
import { Canvases } from '../image/canvases';
import type { Picture } from '../image/picture';
import type { Timed } from '../media/node/footage';
import type { Layout } from '../stereo/layout';
import { OtherFrames, reachFor } from '../stereo/other-frames';
import type { Effort } from '../stereo/view';
import { ViewMaker, type Views } from '../stereo/views';
import type { Source } from './source';

type Frames = AsyncGenerator<Timed<Views>, void>;

/** Each is valid until the next is asked for. */
export async function* viewsOf(source: Source, needsDepth: boolean, effort?: Effort): Frames {
  // Automatic depth may begin in mid-footage, and then looks back over its window.
  const recent = new Map<number, Picture>();
  const maker = new ViewMaker((frame) => recent.get(frame) as Picture);
  let frame = 0;
  for await (const { content, pts, duration } of source.footage.pictures()) {
    recent.set(frame, content);
    recent.delete(frame - STEADY_FRAMES);
    const views = await maker.viewsAt(frame, await source.sceneAt(frame, pts), needsDepth);
    yield { content: views.with({ effort }), pts, duration };
    frame++;
  }
}

/** Holds each frame back until the later ones that it fills its gaps from have been seen. Its masks do not last that long. */
async function* withOtherFrames(frames: Frames, { footage: { size } }: Source): Frames {
  const [others, depths, { ahead }] = [new OtherFrames(size), new Canvases(), reachFor(size)];
  const waiting: Timed<Views>[] = [];
  let seen = 0;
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
    const views = timed.content;
    const depth = depths.plane(String(seen % ahead), size);
    depth.data.set(views.depth().data);
    others.offer(seen++, views.sighting(), views.scene.framesIntoShot);
    waiting.push({ ...timed, content: views.with({ depth }) });
    yield* release(ahead - 1);
  }
  yield* release(0);
}

/** Every frame of a source, ready for a layout. */
export function renderViews(source: Source, { needsDepth, showsEyes }: Layout, effort: Effort): Frames {
  const frames = viewsOf(source, needsDepth, effort);
  return showsEyes && effort !== 'draft' && source.footage.frameCount > 1
    ? withOtherFrames(frames, source)
    : frames;
}
