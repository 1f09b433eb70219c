import CRC32 from 'crc-32';
import { DamagedError } from '../errors';
import { describeSize, type Size } from '../image/geometry';
import { isUsableSize } from '../limits';

export function concatBytes(parts: readonly ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

/** Unsigned LEB128: seven bits a byte, lowest first, with the top bit set on all but the last. */
export function varint(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))];
}

/** Bytes with their length in front. */
export function section(bytes: Uint8Array): Uint8Array {
  return concatBytes([varint(bytes.length), bytes]);
}

export class ByteReader {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  byte(): number {
    if (this.at >= this.bytes.length) throw new DamagedError('the data ends early');
    return this.bytes[this.at++];
  }

  varint(): number {
    let value = 0;
    for (let count = 0, scale = 1; count < 5; count++, scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new DamagedError('a number is too long');
  }

  /** A width and a height, refused before anything is allocated for them. `claim` starts the message. */
  size(claim: string): Size {
    const size = { width: this.varint(), height: this.varint() };
    if (!isUsableSize(size.width, size.height)) throw new DamagedError(`${claim} ${describeSize(size)}`);
    return size;
  }

  /** Bytes that `section` wrote. */
  section(): Uint8Array {
    const length = this.varint();
    if (length > this.bytes.length - this.at) throw new DamagedError('the data ends early');
    return this.bytes.subarray(this.at, (this.at += length));
  }

  rest(): Uint8Array {
    return this.bytes.subarray(this.at);
  }
}

/** Appends the CRC-32, high byte first. */
export function withChecksum(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const sum = CRC32.buf(bytes);
  return concatBytes([bytes, [sum >>> 24, sum >>> 16, sum >>> 8, sum]]);
}

export function verifyChecksum(bytes: Uint8Array): Uint8Array {
  const body = bytes.subarray(0, -4);
  const isWhole =
    bytes.length >= 4 &&
    new DataView(bytes.buffer, bytes.byteOffset).getInt32(body.length) === CRC32.buf(body);
  if (!isWhole) throw new DamagedError('the checksum does not match');
  return body;
}
