// HEVC's headers are a few dozen bytes, so they are worked on as strings of 0 and 1.
import { DamagedError } from '../../errors';

export const fixed = (value: number, length: number): string => value.toString(2).padStart(length, '0');

/** Unsigned Exp-Golomb, ue(v). */
export function golomb(value: number): string {
  const digits = (value + 1).toString(2);
  return '0'.repeat(digits.length - 1) + digits;
}

export const bitsOf = (bytes: Uint8Array): string => Array.from(bytes, (byte) => fixed(byte, 8)).join('');

export function bytesOf(bits: string): Uint8Array {
  return Uint8Array.from(bits.match(/.{1,8}/g) ?? [], (byte) => parseInt(byte.padEnd(8, '0'), 2));
}

export class BitReader {
  position = 0;

  constructor(readonly bits: string) {}

  take(length: number): string {
    if (this.position + length > this.bits.length) throw new DamagedError('An HEVC header ends early.');
    return this.bits.slice(this.position, (this.position += length));
  }

  flag(): boolean {
    return this.take(1) === '1';
  }

  golomb(): number {
    let zeros = 0;
    while (!this.flag()) zeros++;
    return parseInt(`1${this.take(zeros)}`, 2) - 1;
  }

  /** The bits of so many Exp-Golomb codes, signed or not. */
  golombs(count: number): string {
    const start = this.position;
    for (let index = 0; index < count; index++) this.golomb();
    return this.bits.slice(start, this.position);
  }

  /** Up to and with a parameter set's stop bit. */
  rest(): string {
    return this.bits.slice(this.position, this.bits.lastIndexOf('1') + 1);
  }
}
