import type { Picture } from '../image/picture';
import type { Timed } from '../media/node/footage';
import { phaseAt, type Layout } from '../stereo/layout';
import { ViewMaker } from '../stereo/views';
import { STEADY_FRAMES } from '../depth/monocular/steady-cues';
import type { Source } from './source';

/** Every frame of a source in one layout. */
export async function* renderLayout(source: Source, layout: Layout): AsyncGenerator<Timed<Picture>, void> {
  const { timeBase } = source.footage;
  // Automatic depth may begin in mid-footage, and then looks back over its window.
  const recent = new Map<number, Picture>();
  const maker = new ViewMaker((frame) => recent.get(frame) as Picture);
  let frame = 0;
  for await (const { content, pts, duration } of source.footage.pictures()) {
    recent.set(frame, content);
    recent.delete(frame - STEADY_FRAMES);
    const phases = layout.compose(
      await maker.viewsAt(frame, await source.sceneAt(frame, pts), layout.needsDepth),
    );
    yield { content: phases[phaseAt((pts * timeBase.num) / timeBase.den, phases.length)], pts, duration };
    frame++;
  }
}
