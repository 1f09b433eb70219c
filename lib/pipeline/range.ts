import { InputError } from '../errors';
import { skipping, type Timed } from '../media/node/footage';
import type { Source } from './source';

/** A source cut down to the frames `from` and `to` and those between, with the sound that goes with them. */
export function withRange(source: Source, { from = 0, to }: { from?: number; to?: number }): Source {
  const { footage } = source;
  const last = to ?? footage.frameCount - 1;
  if (from === 0 && to === undefined) return source;
  if (from > last || last >= footage.frameCount) {
    throw new InputError(
      `Frames ${from} to ${last} were asked for, but ${footage.name} has frames 0 to ${footage.frameCount - 1}.`,
    );
  }
  const toSeconds = (ticks: number): number => (ticks * footage.timeBase.num) / footage.timeBase.den;
  // Frames may be unevenly timed, so these are filled in as the frames go by, which is before the sound needs them.
  const sound = footage.sound && { ...footage.sound, seconds: Infinity };
  let origin = 0;

  async function* cut<Content>(frames: AsyncIterable<Timed<Content>>): AsyncGenerator<Timed<Content>, void> {
    let frame = from;
    for await (const timed of frames) {
      if (frame === from) origin = timed.pts;
      if (sound && frame === from) sound.startSeconds += toSeconds(origin);
      if (sound && frame === last) sound.seconds = toSeconds(timed.pts + timed.duration - origin);
      yield { ...timed, pts: timed.pts - origin };
      if (frame++ === last) return;
    }
  }

  return {
    ...source,
    footage: {
      ...footage,
      pictureAt: undefined,
      sound,
      frameCount: last - from + 1,
      pictures: (first = 0) => skipping(first, cut(footage.pictures(from))),
      yuvImages: (first = 0) => skipping(first, cut(footage.yuvImages(from))),
    },
    async sceneAt(frame, pts) {
      const scene = await source.sceneAt(frame + from, pts + origin);
      return { ...scene, framesIntoShot: Math.min(scene.framesIntoShot, frame) };
    },
  };
}
