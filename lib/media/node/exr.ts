import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { AV_CODEC_ID_EXR } from 'node-av/constants';
import { avGetPixFmtName, type Frame } from 'node-av/lib';
import { InputError } from '../../errors';
import type { Size } from '../../image/geometry';
import { MAX_PIXELS } from '../../limits';
import { newPacket } from './av';
import { Decoder } from './decoder';

export const EXR_SIGNATURE = '\x76\x2f\x31\x01';
const CHANNEL_LIST = 'channels\0chlist\0';
/** After a channel's name: its type, a flag with padding, and its sampling. */
const CHANNEL_RECORD = 16;
const DEPTH_CHANNEL = /(^|\.)(z|depth(\.[vxry])?)$/i;

export interface ExrDepth extends Size {
  /** One plane, or green, blue and red. */
  readonly planes: Float32Array[];
  /** It came from a Z channel, which holds distances. */
  readonly isDistance: boolean;
}

function channelsOf(file: Buffer): { name: string; at: number }[] {
  const channels = [];
  const list = file.indexOf(CHANNEL_LIST, 0, 'latin1');
  for (let at = list + CHANNEL_LIST.length + 4; list >= 0 && file[at] > 0;) {
    const end = file.indexOf(0, at);
    if (end < 0) break;
    channels.push({ name: file.toString('latin1', at, end), at });
    at = end + 1 + CHANNEL_RECORD;
  }
  return channels;
}

function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  const size =
    exponent === 31
      ? fraction
        ? NaN
        : Infinity
      : exponent
        ? (1 + fraction) * 2 ** (exponent - 15)
        : fraction * 2 ** -14;
  return bits & 0x8000 ? -size : size;
}

/** FFmpeg's converters would clip the values to 0 and 1, so the planes are read as they are. */
function planesOf(frame: Frame): Float32Array[] | undefined {
  const [, kind, bits] =
    /^(gray|ya|gbra?p)f(16|32)le$/.exec(
      avGetPixFmtName(frame.format as Parameters<typeof avGetPixFmtName>[0]) ?? '',
    ) ?? [];
  if (!kind) return undefined;
  const { buffer } = new Uint8Array(frame.toBuffer());
  const samples =
    bits === '32' ? new Float32Array(buffer) : Float32Array.from(new Uint16Array(buffer), fromHalf);
  const count = frame.width * frame.height;
  if (kind === 'ya') return [samples.filter((_, at) => at % 2 === 0)];
  return (kind === 'gray' ? [0] : [0, 1, 2]).map((plane) =>
    samples.subarray(plane * count, (plane + 1) * count),
  );
}

/** A channel that is named for depth, or the only one, or else the picture itself. */
export async function readExr(path: string): Promise<ExrDepth> {
  const file = await readFile(path);
  const channels = channelsOf(file);
  const depth = channels.find(({ name }) => DEPTH_CHANNEL.test(name));
  const wanted = depth ?? (channels.length === 1 ? channels[0] : undefined);
  // FFmpeg reads only colours, so in this copy the wanted channel is renamed as a layer's grey, and all others as nothing.
  const layer = 'a'.repeat((wanted?.name.length ?? 1) - 1);
  for (const { name, at } of wanted ? channels : [])
    file.write(name === wanted?.name ? `${layer}Y` : 'q'.repeat(name.length), at, 'latin1');

  const decoder = await Decoder.openBare(AV_CODEC_ID_EXR, { mostPixels: MAX_PIXELS, options: { layer } });
  const packet = newPacket();
  try {
    packet.data = file;
    for (const input of [packet, null]) {
      for await (const frame of decoder.decode(input)) {
        const planes = planesOf(frame);
        if (planes)
          return { width: frame.width, height: frame.height, planes, isDistance: depth !== undefined };
      }
    }
  } finally {
    packet.free();
    decoder.close();
  }
  throw new InputError(
    `${basename(path)} cannot be read as depth. It must be a whole EXR file with a half or float channel named Z or depth, or a grey picture.`,
  );
}
