import { DamagedError } from '../../errors';

/** Probabilities are whole numbers from 1 to `CERTAIN - 1`. */
export const CERTAIN = 65536;

/**
 * Writing and reading look alike, so that each syntax is written once and cannot drift: an encoder codes
 * the bit it is given, a decoder ignores it, and both return the bit that the stream holds.
 */
export interface BitCoder {
  code(bit: number, probabilityOfOne: number): number;
}

const TOP = 0x100000000;
const BOTTOM = 0x1000000;

/** A binary range coder with carry. Its arithmetic is exact, so every engine gives the same bytes. */
export class RangeEncoder implements BitCoder {
  private readonly bytes: number[] = [];
  private low = 0;
  private range = TOP - 1;

  code(bit: number, probabilityOfOne: number): number {
    const split = (this.range >>> 16) * probabilityOfOne;
    if (bit) this.range = split;
    else {
      this.raiseLow(split);
      this.range -= split;
    }
    while (this.range < BOTTOM) {
      this.bytes.push(this.low >>> 24);
      this.low = (this.low % BOTTOM) * 256;
      this.range *= 256;
    }
    return bit;
  }

  /** One more byte pins a value inside the range, as the decoder reads zeros after the end. */
  finish(): Uint8Array {
    this.raiseLow(BOTTOM - 1);
    return Uint8Array.from([...this.bytes, this.low >>> 24]);
  }

  private raiseLow(amount: number): void {
    this.low += amount;
    if (this.low < TOP) return;
    this.low -= TOP;
    for (let at = this.bytes.length - 1; ++this.bytes[at] === 256; at--) this.bytes[at] = 0;
  }
}

export class RangeDecoder implements BitCoder {
  private at = 0;
  private offset = 0;
  private range = TOP - 1;

  constructor(private readonly bytes: Uint8Array) {
    for (let count = 0; count < 4; count++) this.shiftIn();
  }

  /** How much of the data has been used up. */
  get bitsRead(): number {
    return this.at * 8 - (32 - Math.clz32(this.range));
  }

  code(_bit: number, probabilityOfOne: number): number {
    const split = (this.range >>> 16) * probabilityOfOne;
    const bit = this.offset < split ? 1 : 0;
    if (bit) this.range = split;
    else {
      this.offset -= split;
      this.range -= split;
    }
    while (this.range < BOTTOM) {
      this.shiftIn();
      this.range *= 256;
    }
    return bit;
  }

  private shiftIn(): void {
    if (this.at >= this.bytes.length + 3) throw new DamagedError('the data ends early');
    this.offset = this.offset * 256 + (this.bytes[this.at++] ?? 0);
  }
}
