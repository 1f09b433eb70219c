/** A source of zeroed arrays. */
export interface Allocator {
  bytes(length: number): Uint8Array;
  ints(length: number): Int32Array;
  floats(length: number): Float64Array;
}

export const FRESH: Allocator = {
  bytes: (length) => new Uint8Array(length),
  ints: (length) => new Int32Array(length),
  floats: (length) => new Float64Array(length),
};

/** Hands out parts of one buffer, again and again. In a browser, touching fresh memory costs more than decoding into it. */
export class Arena implements Allocator {
  private buffer = new ArrayBuffer(0);
  private used = 0;

  /** Ends the life of every array given so far. */
  cleared(): this {
    new Uint8Array(this.buffer, 0, this.used).fill(0);
    this.used = 0;
    return this;
  }

  bytes(length: number): Uint8Array {
    const at = this.take(length);
    return new Uint8Array(this.buffer, at, length);
  }

  ints(length: number): Int32Array {
    const at = this.take(4 * length);
    return new Int32Array(this.buffer, at, length);
  }

  floats(length: number): Float64Array {
    const at = this.take(8 * length);
    return new Float64Array(this.buffer, at, length);
  }

  private take(size: number): number {
    const room = 8 * Math.ceil(size / 8);
    if (this.used + room > this.buffer.byteLength) {
      this.buffer = new ArrayBuffer(2 * (this.buffer.byteLength + room));
      this.used = 0;
    }
    return (this.used += room) - room;
  }
}

/** Two arenas in turn, so that what the frame before was given stays whole. */
export function alternatingAllocators(): () => Allocator {
  const arenas = [new Arena(), new Arena()];
  return () => arenas.reverse()[0].cleared();
}
