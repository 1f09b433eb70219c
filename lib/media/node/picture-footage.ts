import { AV_PIX_FMT_GRAY16LE, AV_PIX_FMT_RGBA } from 'node-av/constants';
import { Frame } from 'node-av/lib';
import type { DepthMap } from '../../depth/pixels';
import type { Size } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { pictureToYuv } from '../../image/yuv';
import { asBuffer } from './av';
import { FilterChain } from './filter-chain';
import type { Footage, Fraction, Timed, YuvImage } from './footage';
import { toYuvFilters } from './video-filters';
import { copyYuvImage } from './video-footage';

export async function* toYuvImages(
  pictures: AsyncIterable<Timed<Picture | DepthMap>>,
  pixelFormat = 'yuv420p',
): AsyncGenerator<Timed<YuvImage>, void> {
  const chain = new FilterChain((frame) => toYuvFilters(frame, pixelFormat), { num: 1, den: 1 });
  try {
    for await (const { content, pts, duration } of pictures) {
      const { width, height, data } = content;
      if (pixelFormat === 'yuv420p' && !(data instanceof Uint16Array)) {
        yield { content: pictureToYuv(content as Picture), pts, duration };
        continue;
      }
      const frame = Frame.fromVideoBuffer(asBuffer(data), {
        width,
        height,
        format: data instanceof Uint16Array ? AV_PIX_FMT_GRAY16LE : AV_PIX_FMT_RGBA,
        pts: BigInt(pts),
      });
      try {
        for await (const converted of chain.filter(frame))
          yield { content: copyYuvImage(converted), pts, duration };
      } finally {
        frame.free();
      }
    }
  } finally {
    chain.close();
  }
}

/** 23.976, 29.97 and their kin stand for rates over 1001. */
export function frameRateFraction(framesPerSecond: number): Fraction {
  const whole = Math.round(framesPerSecond);
  if (whole === framesPerSecond) return { num: whole, den: 1 };
  if (Math.abs(framesPerSecond - whole / 1.001) < 0.005) return { num: whole * 1000, den: 1001 };
  return { num: Math.round(framesPerSecond * 1000), den: 1000 };
}

/** Evenly timed footage from anything that can give its frames by number. */
export function pictureFootage(
  {
    name,
    size,
    frameCount,
    framesPerSecond,
  }: { name: string; size: Size; frameCount: number; framesPerSecond: number },
  pictureAt: (frame: number) => Picture | Promise<Picture>,
): Footage {
  const frameRate = frameRateFraction(framesPerSecond);
  async function* pictures(from = 0): AsyncGenerator<Timed<Picture>, void> {
    for (let frame = from; frame < frameCount; frame++) {
      yield { content: await pictureAt(frame), pts: frame * frameRate.den, duration: frameRate.den };
    }
  }
  return {
    name,
    size,
    frameCount,
    frameRate,
    timeBase: { num: 1, den: frameRate.num },
    notices: [],
    pictureAt,
    pictures,
    yuvImages: (from) => toYuvImages(pictures(from)),
  };
}
