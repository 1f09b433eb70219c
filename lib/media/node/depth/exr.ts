import type { ExrFile } from '../exr';
import { channelNamed, coloursIn, depthChannelOf, pictureLayerOf } from '../exr/layers';
import { COLOUR_NAMES, colourError, depthChannelIn, hasColour } from './colours';
import { ChannelError, type Declared, type DepthFrame } from './frame';

function declaredBy(channel: string, data: Float32Array, { attributes }: ExrFile): Declared | undefined {
  if (/disparity/i.test(channel)) return { near: 'white', kind: 'disparity' };
  if (/mist/i.test(channel)) return { near: 'black', kind: 'distance', areLevels: true };
  if (!/(^|\.)z(\.|$)|depth/i.test(channel)) return undefined;
  // Nuke's own renderer writes 1/Z. Passes that only went through Nuke keep their distances, which go beyond 1.
  const isFromNuke = [...attributes.keys()].some((key) => key.startsWith('nuke/'));
  if (isFromNuke && data.every((value) => !(value > 1))) return { near: 'white', kind: 'disparity' };
  const isBackwards = data.some((value) => value < 0) && data.every((value) => !(value > 0));
  return { near: isBackwards ? 'white' : 'black', kind: 'distance' };
}

/** A channel that is named for depth, or the only one, or else the grey or the one channel of its picture. */
export function depthInExr(exr: ExrFile, chosen?: string): DepthFrame {
  const { name, width, height, channels } = exr;
  const lone = channels.filter((channel) => channels.length === 1 || !/(^|\.)a$/i.test(channel));
  const channel =
    chosen === undefined
      ? (depthChannelOf(exr) ?? (lone.length === 1 ? lone[0] : undefined))
      : channelNamed(exr, chosen);
  if (channel !== undefined) {
    const [data] = exr.read([channel]);
    return { width, height, data, bits: 32, channel, channels, declared: declaredBy(channel, data, exr) };
  }
  if (chosen !== undefined) throw new ChannelError(`${name} has no channel ${chosen}.`, channels);
  const colours = coloursIn(exr, pictureLayerOf(exr) ?? '');
  if (!colours) throw new ChannelError(`None of the channels of ${name} is named for depth.`, channels);
  const planes = exr.read(colours);
  const picture = {
    width,
    height,
    bits: 32,
    count: 3,
    sampleAt: (pixel: number, at: number) => planes[at][pixel],
  } as const;
  const index = COLOUR_NAMES.indexOf(depthChannelIn(picture) ?? '');
  if (index >= 0) return { width, height, data: planes[index], bits: 32, channel: colours[index], channels };
  if (hasColour(picture)) throw colourError(name, channels);
  return { width, height, data: planes[1], bits: 32, channels };
}
