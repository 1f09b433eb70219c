import { frameOfPicture } from '../../image/convert';
import { Frame, lend } from '../../image/frame';
import type { Size } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import type { Footage, Fraction, Timed } from './footage';

/** 23.976, 29.97 and their kin stand for rates over 1001. */
export function frameRateFraction(framesPerSecond: number): Fraction {
  const whole = Math.round(framesPerSecond);
  if (whole === framesPerSecond) return { num: whole, den: 1 };
  if (Math.abs(framesPerSecond - whole / 1.001) < 0.005) return { num: whole * 1000, den: 1001 };
  return { num: Math.round(framesPerSecond * 1000), den: 1000 };
}

interface PictureRun extends Pick<Footage, 'name' | 'frameCount'> {
  readonly size: Size;
  readonly framesPerSecond: number;
  /** 8 unless given. */
  readonly bits?: Footage['bits'];
}

/** Evenly timed footage from anything that can give its frames by number. */
export function pictureFootage(
  { name, size, frameCount, framesPerSecond, bits = 8 }: PictureRun,
  read: (frame: number) => Picture | Frame | Promise<Picture | Frame>,
): Footage {
  const frameRate = frameRateFraction(framesPerSecond);
  async function frameAt(frame: number): Promise<Frame> {
    const content = await read(frame);
    return content instanceof Frame ? content : frameOfPicture(content);
  }
  async function* frames(from = 0): AsyncGenerator<Timed<Frame>, void> {
    for (let frame = from; frame < frameCount; frame++)
      yield* lend({ content: await frameAt(frame), pts: frame * frameRate.den, duration: frameRate.den });
  }
  return {
    name,
    size,
    bits,
    frameCount,
    frameRate,
    timeBase: { num: 1, den: frameRate.num },
    notices: [],
    secondsAt: (frame) => (frame * frameRate.den) / frameRate.num,
    frameAt,
    frames,
  };
}
