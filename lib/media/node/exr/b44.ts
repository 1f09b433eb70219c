// B44 and B44A: each 4x4 cell of a half channel takes 14 bytes, or 3 if it is flat. Other channels are not compressed.
import type { Size } from '../../../image/geometry';
import { halfToFloat } from '../../../image/half-float';
import { planeAt, type Decompressor } from './block';
import { Cursor, HALF, sampleBytes, type Channel } from './header';

/** A shift of this or more marks a flat cell. */
const FLAT_SHIFT = 13;
/** The samples in the order of their differences: down the first column, and then each column from the one before. */
const CODED_ORDER = [4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15];

function readCell(cursor: Cursor, cell: Uint16Array): void {
  const start = cursor.take(3);
  const shift = start[2] >> 2;
  cell.fill(start.readUInt16BE());
  if (shift >= FLAT_SHIFT) return;
  const rest = cursor.take(11);
  let waiting = start[2] & 3;
  let waitingBits = 2;
  let next = 0;
  for (const at of CODED_ORDER) {
    if (waitingBits < 6) {
      waiting = (waiting << 8) | rest[next++];
      waitingBits += 8;
    }
    waitingBits -= 6;
    cell[at] = cell[at % 4 === 0 ? at - 4 : at - 1] + ((((waiting >> waitingBits) & 63) - 32) << shift);
  }
}

function readHalves(cursor: Cursor, { width, height }: Size, { isPerceptual }: Channel): Float32Array {
  const plane = new Float32Array(width * height);
  const cell = new Uint16Array(16);
  for (let top = 0; top < height; top += 4) {
    for (let left = 0; left < width; left += 4) {
      readCell(cursor, cell);
      for (let y = 0; y < Math.min(4, height - top); y++) {
        for (let x = 0; x < Math.min(4, width - left); x++) {
          // The coded numbers rise with the values, which the bits of negative halves do not.
          const ordered = cell[4 * y + x];
          const value = halfToFloat(ordered & 0x8000 ? ordered & 0x7fff : ~ordered & 0xffff);
          plane[(top + y) * width + left + x] = isPerceptual ? 8 * Math.log(value) : value;
        }
      }
    }
  }
  return plane;
}

export const decompressB44: Decompressor = (data, block, wanted) => {
  const cursor = new Cursor(data);
  const planes = block.channels.slice(0, Math.max(...wanted) + 1).map((channel) => {
    if (channel.type === HALF) return readHalves(cursor, block, channel);
    const stride = block.width * sampleBytes(channel);
    return planeAt(cursor.take(block.height * stride), 0, stride, block, channel);
  });
  return wanted.map((index) => planes[index]);
};
