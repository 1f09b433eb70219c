import { InputError } from '../../errors';
import type { Frame } from '../../image/frame';
import { taking, type Footage, type Timed } from '../../media/node/footage';
import type { FrameRange } from '../../project/document';
import { shifted } from '../../segment/transitions/transition';
import { laterTimecode } from '../../settings/timecode';
import type { Source } from '../sources/source';

export interface Ends {
  readonly from?: number;
  readonly to?: number;
}

export function framesAskedFor(
  { name, frameCount }: Footage,
  { from = 0, to = frameCount - 1 }: Ends,
): FrameRange {
  if (from <= to && to < frameCount) return { first: from, last: to };
  throw new InputError(
    `Frames ${from} to ${to} were asked for, but ${name} has frames 0 to ${frameCount - 1}.`,
  );
}

/** A source cut down to the frames `from` and `to` and those between, with the sound that goes with them. */
export async function withRange(source: Source, ends: Ends): Promise<Source> {
  const { footage } = source;
  if (!ends.from && ends.to === undefined) return source;
  const { first: from, last } = framesAskedFor(footage, ends);
  const { companions, timeBase, frameRate } = footage;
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
    transitions: source.transitions?.map((transition) => shifted(transition, -from)),
    footage: {
      ...footage,
      frameAt: undefined,
      files: footage.files?.slice(from, last + 1),
      companions: companions && {
        ...companions,
        startSeconds: companions.startSeconds + (origin * timeBase.num) / timeBase.den,
        seconds: Infinity,
        timecode: laterTimecode(companions.timecode, from, frameRate.num / frameRate.den),
      },
      frameCount,
      secondsAt: (frame) => footage.secondsAt(from + frame) - footage.secondsAt(from),
      frames,
    },
    async sceneAt(frame, shown) {
      const scene = await source.sceneAt(frame + from, { ...shown, pts: shown.pts + origin });
      return { ...scene, framesIntoShot: Math.min(scene.framesIntoShot, frame) };
    },
  };
}
