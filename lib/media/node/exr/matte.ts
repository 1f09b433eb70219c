import { InputError } from '../../../errors';
import { clamp } from '../../../image/geometry';
import type { MattePicture } from '../../../image/matte-classes';
import type { ExrFile } from '.';
import { alphaIn, channelNamed, coloursIn, layerOf, pictureLayerOf } from './layers';

const MATTE_NAME = /matte|mask|roto/i;
const NUMBERS_NAME = /index(ob|ma)|(object|material) index|(^|\.)(object_?)?id(\.|$)/i;
const CRYPTOMATTE = /crypto/i;

/** One grey channel; or red, green, blue and any alpha. */
function matteChannelsOf(exr: ExrFile, chosen?: string): string[] {
  const { name, channels } = exr;
  const withAlpha = (layer: string): string[] | undefined => {
    const colours = coloursIn(exr, layer);
    return colours && [...colours, ...[alphaIn(exr, layer) ?? []].flat()];
  };
  const usable = channels.filter((channel) => !CRYPTOMATTE.test(channel));
  const named =
    chosen === undefined
      ? [MATTE_NAME, NUMBERS_NAME]
          .flatMap((pattern) => usable.filter((channel) => pattern.test(channel)))
          .at(0)
      : channelNamed(exr, chosen);
  const isWholeLayer =
    named !== undefined && (chosen === undefined || !named.toLowerCase().endsWith(chosen.toLowerCase()));
  if (named !== undefined)
    return (isWholeLayer && layerOf(named) ? withAlpha(layerOf(named)) : undefined) ?? [named];
  const picture =
    withAlpha(pictureLayerOf({ channels: usable }) ?? '') ??
    usable.filter((channel) => usable.length === 1 || channel === 'A');
  if (chosen === undefined && picture.length > 0 && usable.length === channels.length) return picture;
  const cause =
    chosen !== undefined
      ? `has no channel ${chosen}`
      : usable.length < channels.length
        ? 'holds a Cryptomatte, from which a compositor must pick the objects first'
        : 'has no channel that is named for a matte';
  throw new InputError(
    `${name} ${cause}. Name the channel or the layer (--mask-channel), from ${channels.join(', ')}.`,
  );
}

/** Whole numbers beyond 1 are objects' numbers, and become colours. */
export function matteInExr(exr: ExrFile, chosen?: string): MattePicture {
  const { width, height } = exr;
  const channels = matteChannelsOf(exr, chosen);
  const planes = exr.read(channels);
  const [red, green = red, blue = red, alpha] = planes;
  const data = new Uint8ClampedArray(4 * width * height);
  const areNumbers =
    planes.length === 1 &&
    (NUMBERS_NAME.test(channels[0]) || red.some((value) => value > 1)) &&
    red.every(Number.isInteger);
  for (let pixel = 0, at = 0; pixel < red.length; pixel++, at += 4) {
    const number = clamp(red[pixel], 0, 0xffffff);
    data[at] = areNumbers ? number >> 16 : 255 * red[pixel];
    data[at + 1] = areNumbers ? (number >> 8) & 255 : 255 * green[pixel];
    data[at + 2] = areNumbers ? number & 255 : 255 * blue[pixel];
    data[at + 3] = alpha ? 255 * alpha[pixel] : 255;
  }
  return { width, height, data, areNumbers };
}
