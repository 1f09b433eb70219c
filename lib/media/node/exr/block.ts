// What the compressions share. A block is a tile or a few scan lines, which is compressed by itself.
import { inflateSync } from 'node:zlib';
import { DamagedError } from '../../../errors';
import type { Size } from '../../../image/geometry';
import { halfToFloat } from '../../../image/half-float';
import { HALF, sampleBytes, UINT, type Channel } from './header';

export interface Block extends Size {
  readonly channels: readonly Channel[];
}

/** Gives the samples of the `wanted` channels, which are indices into the block's. */
export type Decompressor = (data: Buffer, block: Block, wanted: readonly number[]) => Float32Array[];

export function bytesPerPixel(channels: readonly Channel[]): number {
  return channels.reduce((sum, channel) => sum + sampleBytes(channel), 0);
}

export const rawLength = ({ width, height, channels }: Block): number =>
  width * height * bytesPerPixel(channels);

export const damagedBlock = (): DamagedError => new DamagedError('a block of its pixels does not decode');

const word = new Uint32Array(1);
const wordAsFloat = new Float32Array(word.buffer);

/** The value that a sample's bits stand for. */
export function sampleOf(bits: number, type: number): number {
  if (type === HALF) return halfToFloat(bits & 0xffff);
  word[0] = bits;
  return type === UINT ? word[0] : wordAsFloat[0];
}

/** `length` bytes, or with `mayBeShorter`, up to so many. */
export function inflated(data: Buffer, length: number, mayBeShorter = false): Buffer {
  if (length === 0) return Buffer.alloc(0);
  try {
    const bytes = inflateSync(data, { maxOutputLength: length });
    if (mayBeShorter || bytes.length === length) return bytes;
  } catch {
    // It is reported below, as any other damage is.
  }
  throw damagedBlock();
}

/** A negative count is of bytes that follow as they are. Any other repeats the next byte, once more than it says. */
export function withRunsExpanded(data: Buffer, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  let to = 0;
  for (let from = 0; from < data.length;) {
    const count = data.readInt8(from++);
    const end = to + (count < 0 ? -count : count + 1);
    if (end > length || from + Math.max(-count, 1) > data.length) throw damagedBlock();
    if (count < 0) while (to < end) bytes[to++] = data[from++];
    else for (const value = data[from++]; to < end;) bytes[to++] = value;
  }
  if (to !== length) throw damagedBlock();
  return bytes;
}

/** ZIP and RLE code each byte as its difference from the last, with all the even bytes before the odd ones. */
export function withPredictionUndone(differences: Buffer): Buffer {
  const { length } = differences;
  const bytes = Buffer.allocUnsafe(length);
  let from = 0;
  let value = 128;
  for (const start of [0, 1])
    for (let to = start; to < length; to += 2) bytes[to] = value = (value + differences[from++] - 128) & 255;
  return bytes;
}

/** One channel's samples, whose rows are `stride` bytes apart. */
export function planeAt(
  bytes: Buffer,
  start: number,
  stride: number,
  { width, height }: Size,
  channel: Channel,
): Float32Array {
  const plane = new Float32Array(width * height);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const { type } = channel;
  for (let y = 0, to = 0; y < height; y++) {
    const row = start + y * stride;
    if (type === HALF)
      for (let x = 0; x < width; x++) plane[to++] = halfToFloat(view.getUint16(row + 2 * x, true));
    else if (type === UINT) for (let x = 0; x < width; x++) plane[to++] = view.getUint32(row + 4 * x, true);
    else for (let x = 0; x < width; x++) plane[to++] = view.getFloat32(row + 4 * x, true);
  }
  return plane;
}

/** Uncompressed, each line holds a row of every channel in turn. */
export const readLines: Decompressor = (bytes, block, wanted) => {
  const { width, channels } = block;
  if (bytes.length !== rawLength(block)) throw damagedBlock();
  const stride = width * bytesPerPixel(channels);
  return wanted.map((index) =>
    planeAt(bytes, width * bytesPerPixel(channels.slice(0, index)), stride, block, channels[index]),
  );
};
