// The lossy part of DWA: 8x8 cosine transforms of perceptual values, with R, G and B coded as Y'CbCr.
import type { Size } from '../../../image/geometry';
import { halfToFloat } from '../../../image/half-float';
import { damagedBlock } from './block';

const SIDE = 8;
const END_OF_CELL = 0xff00;

/** Along the diagonals from the top left, in turns up and down, as in JPEG. */
const ZIGZAG = Array.from({ length: SIDE * SIDE }, (_, at) => at).sort((a, b) => {
  const diagonal = (a >> 3) + (a & 7);
  return diagonal - (b >> 3) - (b & 7) || (diagonal % 2 ? a - b : b - a);
});

/** By frequency, and then by place. */
const BASIS = Float32Array.from({ length: SIDE * SIDE }, (_, at) =>
  at < SIDE ? Math.sqrt(1 / SIDE) : Math.cos(((2 * (at & 7) + 1) * (at >> 3) * Math.PI) / 16) / 2,
);

export const cellCount = ({ width, height }: Size): number =>
  Math.ceil(width / SIDE) * Math.ceil(height / SIDE);

/** A gamma of 2.2 up to 1, and a logarithm beyond. */
function toLinear(value: number): number {
  const size = Math.abs(value);
  return Math.sign(value) * (size <= 1 ? size ** 2.2 : Math.exp(2.2 * (size - 1)));
}

/** Adds one coefficient's cosine pattern. Most coefficients are 0, so this beats a whole transform. */
function addPattern(cell: Float32Array, frequency: number, amount: number): void {
  const across = SIDE * (frequency & 7);
  const down = SIDE * (frequency >> 3);
  for (let y = 0, at = 0; y < SIDE; y++) {
    const weight = amount * BASIS[down + y];
    for (let x = 0; x < SIDE; x++) cell[at++] += weight * BASIS[across + x];
  }
}

/** BT.709, in place. */
function toRgb([luma, blue, red]: readonly Float32Array[]): void {
  for (let at = 0; at < luma.length; at++) {
    const y = luma[at];
    const cb = blue[at];
    const cr = red[at];
    luma[at] = y + 1.5747 * cr;
    blue[at] = y - 0.1873 * cb - 0.4682 * cr;
    red[at] = y + 1.8556 * cb;
  }
}

/** The coefficients of a block's lossy channels, which are read in the order in which they were coded. */
export class Coefficients {
  private nextDc = 0;
  private nextAc = 0;

  constructor(
    private readonly dc: Buffer,
    private readonly ac: Uint16Array,
    private readonly size: Size,
  ) {}

  /** Passes over `count` channels that were coded together. */
  skip(count: number): void {
    const cells = count * cellCount(this.size);
    this.nextDc += cells;
    for (let cell = 0; cell < cells; cell++) this.readAc();
  }

  /** One channel, or red, green and blue. */
  read(count: number, isPerceptual: boolean): Float32Array[] {
    const { width, height } = this.size;
    const cells = cellCount(this.size);
    const planes = Array.from({ length: count }, () => new Float32Array(width * height));
    const cell = new Float32Array(SIDE * SIDE);
    for (let top = 0; top < height; top += SIDE) {
      for (let left = 0; left < width; left += SIDE, this.nextDc++) {
        for (const [index, plane] of planes.entries()) {
          cell.fill(halfToFloat(this.dc.readUInt16LE(2 * (this.nextDc + index * cells))) / SIDE);
          this.readAc(cell);
          for (let y = 0; y < Math.min(SIDE, height - top); y++)
            for (let x = 0; x < Math.min(SIDE, width - left); x++)
              plane[(top + y) * width + left + x] = cell[SIDE * y + x];
        }
      }
    }
    this.nextDc += (count - 1) * cells;
    if (count === 3) toRgb(planes);
    for (const plane of isPerceptual ? [] : planes)
      for (let at = 0; at < plane.length; at++) plane[at] = toLinear(plane[at]);
    return planes;
  }

  /** A word with a high byte of 255 is a run of zeros. */
  private readAc(cell?: Float32Array): void {
    for (let place = 1; place < SIDE * SIDE;) {
      if (this.nextAc >= this.ac.length) throw damagedBlock();
      const word = this.ac[this.nextAc++];
      if (word === END_OF_CELL) return;
      if (word > END_OF_CELL) place += word & 255;
      else {
        if (cell) addPattern(cell, ZIGZAG[place], halfToFloat(word));
        place++;
      }
    }
  }
}
