// Footage that has its depth beside its picture.
import { InputError } from '../../errors';
import { converted, withPicture } from '../../image/convert';
import { cloneFrame, lend, using, type Frame } from '../../image/frame';
import { halfBox, OTHER_HALF, type Half } from '../../image/halves';
import type { Picture } from '../../image/picture';
import { greyHalfOf, interleaved } from './depth/colours';
import { earlyFrames, type Footage, type Timed } from './footage';

export const depthHalfIn = (picture: Picture): Half | undefined =>
  greyHalfOf(interleaved(picture, 8, picture.data));

export async function findDepthHalf(footage: Footage): Promise<Half> {
  for await (const frame of earlyFrames(footage)) {
    const half = withPicture(frame, depthHalfIn);
    if (half) return half;
  }
  throw new InputError(
    `${footage.name} has no grey half beside a half in colour. If it is RGB-D all the same, say which half is depth, as in --rgbd right.`,
  );
}

export function withoutDepthHalf(footage: Footage, half: Half): Footage {
  const box = halfBox(footage.size, OTHER_HALF[half]);
  const isOnChroma = Object.values(box).every((value) => value % 2 === 0);
  function pictureIn(whole: Frame): Frame {
    const source = isOnChroma ? whole.retain() : converted(whole, footage.bits > 8 ? 'x2bgr10le' : 'rgba');
    return using(source, () => cloneFrame(source.window(box)));
  }
  async function* frames(from = 0): AsyncGenerator<Timed<Frame>, void> {
    for await (const timed of footage.frames(from))
      yield* lend({ ...timed, content: pictureIn(timed.content) });
  }
  const { frameAt } = footage;
  return {
    ...footage,
    size: { width: box.width, height: box.height },
    frameAt: frameAt && (async (frame) => using(await frameAt(frame), pictureIn)),
    frames,
  };
}
