// PIZ: the 16-bit words that occur are renumbered without gaps, put through a Haar wavelet, and Huffman coded.
import type { Size } from '../../../image/geometry';
import { bytesPerPixel, damagedBlock, rawLength, sampleOf, type Decompressor } from './block';
import { Cursor, sampleBytes } from './header';
import { decodeHuffman } from './huffman';

const BITMAP_BYTES = 8192;
/** With fewer words than this in use, sums cannot overflow, and the wavelet needs no modular arithmetic. */
const PLAIN_WORDS = 1 << 14;

/** The words in use, in order. 0 always counts. */
function readUsedWords(cursor: Cursor): number[] {
  const first = cursor.take(2).readUInt16LE();
  const last = cursor.take(2).readUInt16LE();
  if (last >= BITMAP_BYTES) throw damagedBlock();
  const bitmap = cursor.take(Math.max(0, last - first + 1));
  const used = [0];
  for (let bit = first > 0 ? 0 : 1; bit < 8 * bitmap.length; bit++)
    if ((bitmap[bit >> 3] >> (bit & 7)) & 1) used.push(8 * first + bit);
  return used;
}

/** Turns the mean at `a` and the difference at `b` back into two samples. */
type Unlift = (words: Uint16Array, a: number, b: number) => void;

const unliftPlain: Unlift = (words, a, b) => {
  const difference = (words[b] << 16) >> 16;
  words[a] += (difference & 1) + (difference >> 1);
  words[b] = words[a] - difference;
};

const unliftModular: Unlift = (words, a, b) => {
  const difference = words[b];
  words[b] = words[a] - (difference >> 1);
  words[a] = difference + words[b] - 0x8000;
};

/** In place, from the coarsest level to the finest, on every `step`th word. */
function inverseWavelet(words: Uint16Array, { width, height }: Size, step: number, unlift: Unlift): void {
  const coarsest = 2 ** Math.floor(Math.log2(Math.min(width, height)));
  for (let half = coarsest >> 1; half >= 1; half >>= 1) {
    const across = half * step;
    const down = across * width;
    for (let y = 0; y + half <= height; y += 2 * half) {
      const hasLower = y + 2 * half <= height;
      for (let x = 0; x + half <= width; x += 2 * half) {
        const hasRight = x + 2 * half <= width;
        const at = (y * width + x) * step;
        if (hasLower) unlift(words, at, at + down);
        if (hasLower && hasRight) unlift(words, at + across, at + across + down);
        if (hasRight) unlift(words, at, at + across);
        if (hasLower && hasRight) unlift(words, at + down, at + across + down);
      }
    }
  }
}

export const decompressPiz: Decompressor = (data, block, wanted) => {
  const { width, height, channels } = block;
  const cursor = new Cursor(data);
  const used = readUsedWords(cursor);
  const all = decodeHuffman(cursor.take(cursor.int()), rawLength(block) / 2);
  const unlift = used.length <= PLAIN_WORDS ? unliftPlain : unliftModular;
  return wanted.map((index) => {
    const { type } = channels[index];
    const step = sampleBytes(channels[index]) / 2;
    const plane = new Float32Array(width * height);
    const start = (plane.length * bytesPerPixel(channels.slice(0, index))) / 2;
    const words = all.slice(start, start + step * plane.length);
    for (let half = 0; half < step; half++) inverseWavelet(words.subarray(half), block, step, unlift);
    for (let pixel = 0, at = 0; pixel < plane.length; pixel++, at += step)
      plane[pixel] = sampleOf(used[words[at]] | (step === 2 ? used[words[at + 1]] << 16 : 0), type);
    return plane;
  });
};
