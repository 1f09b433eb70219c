// Finds the depth in a picture that has colours: its grey, one of its channels, or one of its halves.
import { growBox, wholeBox, type Box, type Size } from '../../../image/geometry';
import { halfBox, HALVES, isHalf, OTHER_HALF, type Half } from '../../../image/halves';
import { ChannelError, type DepthFrame } from './frame';

/** Compression tints grey a little: by under this share of the range, in all but this share of the pixels. */
const MOST_TINT = 0.04;
const MOST_TINTED = 0.02;
/** About so many pixels are looked at. */
const SAMPLES = 10_000;
/** A picture beside its depth colours more of the frame than this. A patch of colour on a map does not. */
const LEAST_COLOURED = 0.12;
/** In RGB-D video, the picture's colour bleeds so many pixels into the depth. */
const BLEED = 4;

export const COLOUR_NAMES = ['R', 'G', 'B', 'A'];

export interface Colours extends Size {
  readonly bits: DepthFrame['bits'];
  /** 1 for grey, 3 for RGB and 4 with alpha. */
  readonly count: number;
  readonly sampleAt: (pixel: number, channel: number) => number;
}

export function interleaved(size: Size, bits: Colours['bits'], samples: ArrayLike<number>): Colours {
  const { width, height } = size;
  const count = samples.length / (width * height);
  return { width, height, bits, count, sampleAt: (pixel, channel) => samples[pixel * count + channel] };
}

function shareWhere({ width }: Size, box: Box, isCounted: (pixel: number) => boolean): number {
  let counted = 0;
  let seen = 0;
  const spacing = Math.ceil(Math.sqrt((box.width * box.height) / SAMPLES));
  for (let y = box.top; y < box.top + box.height; y += spacing)
    for (let x = box.left; x < box.left + box.width; x += spacing, seen++)
      if (isCounted(y * width + x)) counted++;
  return counted / seen;
}

/** `tintAt` gives how far a pixel is from grey, as a share of the range. */
export function isTinted(size: Size, tintAt: (pixel: number) => number, box = wholeBox(size)): boolean {
  const inner = Math.min(box.width, box.height) > 4 * BLEED ? growBox(box, -BLEED, size) : box;
  return shareWhere(size, inner, (pixel) => tintAt(pixel) > MOST_TINT) > MOST_TINTED;
}

export function colourError(name: string, channels: readonly string[]): ChannelError {
  return new ChannelError(
    `${name} is in colour, as a colour-mapped depth picture is. Depth must be grey: save it again without the colour map.`,
    channels,
  );
}

function tintIn({ bits, count, sampleAt }: Colours, pixel: number): number {
  if (count < 3) return 0;
  const green = sampleAt(pixel, 1);
  const tint = Math.max(Math.abs(sampleAt(pixel, 0) - green), Math.abs(sampleAt(pixel, 2) - green));
  return tint / (bits === 32 ? Math.max(1, green) : 2 ** bits - 1);
}

export function hasColour(colours: Colours, box?: Box): boolean {
  return isTinted(colours, (pixel) => tintIn(colours, pixel), box);
}

function varies(colours: Colours, channel: number): boolean {
  const first = colours.sampleAt(0, channel);
  return shareWhere(colours, wholeBox(colours), (pixel) => colours.sampleAt(pixel, channel) !== first) > 0;
}

/** The strip of a half that touches the other. */
function besideMiddle(size: Size, half: Half): Box {
  const box = halfBox(size, half);
  const strip = Math.min(2 * BLEED, box.width, box.height);
  if (half === 'left' || half === 'right')
    return { ...box, left: half === 'left' ? box.width - strip : box.left, width: strip };
  return { ...box, top: half === 'top' ? box.height - strip : box.top, height: strip };
}

/** The half that is grey, beside one that is in colour. A wall or a sky may be grey too, but seldom ends just in the middle. */
export function greyHalfOf(colours: Colours): Half | undefined {
  const share = shareWhere(colours, wholeBox(colours), (pixel) => tintIn(colours, pixel) > MOST_TINT);
  const isGreyToTheMiddle = (half: Half): boolean =>
    !hasColour(colours, halfBox(colours, half)) &&
    hasColour(colours, besideMiddle(colours, OTHER_HALF[half]));
  return share > LEAST_COLOURED ? HALVES.find(isGreyToTheMiddle) : undefined;
}

/** Undefined for plain grey, and for colours that hold no depth. */
export function depthChannelIn(colours: Colours): string | undefined {
  if (colours.count < 3) return undefined;
  const varying = COLOUR_NAMES.slice(0, colours.count).filter((_, channel) => varies(colours, channel));
  const varyingColours = varying.filter((name) => name !== 'A');
  if (varyingColours.length === 1) return varyingColours[0];
  return varying.length === 1 ? varying[0] : greyHalfOf(colours);
}

export function channelsOf({ count }: Pick<Colours, 'count'>): string[] {
  return [...(count >= 3 ? COLOUR_NAMES.slice(0, count) : []), ...HALVES];
}

/** The one of `channels` that the user means, whatever the case. */
export function chosenAmong(channels: readonly string[], chosen: string, name: string): string {
  const channel = channels.find((each) => each.toLowerCase() === chosen.toLowerCase());
  if (channel) return channel;
  throw new ChannelError(`${name} has no channel ${chosen}.`, channels);
}

export function depthInColours(name: string, colours: Colours, chosen?: string): DepthFrame {
  const { bits, count, sampleAt } = colours;
  const channels = channelsOf(colours);
  const channel = chosen === undefined ? depthChannelIn(colours) : chosenAmong(channels, chosen, name);
  const box = isHalf(channel) ? halfBox(colours, channel) : wholeBox(colours);
  const named = COLOUR_NAMES.indexOf(channel ?? '');
  if (named < 0 && hasColour(colours, box)) throw colourError(name, channels);
  const index = named >= 0 ? named : Number(count >= 3);
  const { width, height } = box;
  const data = new (bits === 32 ? Float32Array : Uint16Array)(width * height);
  for (let y = 0, to = 0; y < height; y++)
    for (let x = 0, from = (box.top + y) * colours.width + box.left; x < width; x++)
      data[to++] = sampleAt(from++, index);
  return { width, height, data, bits, channel, channels };
}
