import { InputError } from '../../errors';
import type { Frame } from '../../image/frame';
import { taking, type Timed } from '../../media/node/footage';
import type { Source } from '../sources/source';

/** A source cut down to the frames `from` and `to` and those between, with the sound that goes with them. */
export async function withRange(
  source: Source,
  { from = 0, to }: { from?: number; to?: number },
): Promise<Source> {
  const { footage } = source;
  const last = to ?? footage.frameCount - 1;
  if (from === 0 && to === undefined) return source;
  if (from > last || last >= footage.frameCount) {
    throw new InputError(
      `Frames ${from} to ${last} were asked for, but ${footage.name} has frames 0 to ${footage.frameCount - 1}.`,
    );
  }
  const { companions, timeBase } = footage;
  const frameCount = last - from + 1;
  let origin = 0;
  for await (const { pts } of taking(1, footage.frames(from))) origin = pts;

  async function* frames(first = 0): AsyncGenerator<Timed<Frame>, void> {
    for await (const timed of taking(frameCount - first, footage.frames(from + first)))
      yield { ...timed, pts: timed.pts - origin };
  }

  return {
    ...source,
    cuts: source.cuts?.map((frame) => frame - from),
    footage: {
      ...footage,
      frameAt: undefined,
      companions: companions && {
        ...companions,
        startSeconds: companions.startSeconds + (origin * timeBase.num) / timeBase.den,
        seconds: Infinity,
      },
      frameCount,
      frames,
    },
    async sceneAt(frame, shown) {
      const scene = await source.sceneAt(frame + from, { ...shown, pts: shown.pts + origin });
      return { ...scene, framesIntoShot: Math.min(scene.framesIntoShot, frame) };
    },
  };
}
