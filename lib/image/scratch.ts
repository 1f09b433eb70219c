import { instantiateKernels, MARGIN_BYTES, PAGE_BYTES, type Kernels } from './kernels';

/** WebAssembly's memory never shrinks, so one that a large photo has grown past this is let go. */
const MOST_KEPT_BYTES = 128 << 20;

/** Memory in which kernels work on whole planes. It holds addresses and not views, as growing detaches those. */
export class Scratch {
  readonly kernels: Kernels;
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  end = MARGIN_BYTES;

  constructor() {
    this.kernels = instantiateKernels(this.memory);
  }

  get byteLength(): number {
    return this.memory.buffer.byteLength;
  }

  /** It holds whatever was there before. The margins are cleared, so that no stale bytes are read there as NaN. */
  reserve(length: number): number {
    const address = this.end;
    this.end += 16 * Math.ceil(length / 16) + MARGIN_BYTES;
    if (this.end > this.byteLength) this.memory.grow(Math.ceil((this.end - this.byteLength) / PAGE_BYTES));
    new Uint8Array(this.memory.buffer).fill(0, address + length, this.end);
    return address;
  }

  zeros(length: number): number {
    const address = this.reserve(length);
    new Uint8Array(this.memory.buffer, address, length).fill(0);
    return address;
  }

  put({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const address = this.reserve(byteLength);
    new Uint8Array(this.memory.buffer).set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return address;
  }

  /** These views last only until more is reserved. */
  floats(address: number, count: number): Float32Array<ArrayBuffer> {
    return new Float32Array(this.memory.buffer, address, count);
  }

  shorts(address: number, count: number): Uint16Array<ArrayBuffer> {
    return new Uint16Array(this.memory.buffer, address, count);
  }

  words(address: number, count: number): Int32Array<ArrayBuffer> {
    return new Int32Array(this.memory.buffer, address, count);
  }
}

let shared: Scratch | undefined;

/** All that `work` reserves is released when it returns, so it must not be async. Calls may nest. */
export function withScratch<Result>(work: (scratch: Scratch) => Result): Result {
  const scratch = (shared ??= new Scratch());
  const start = scratch.end;
  try {
    return work(scratch);
  } finally {
    scratch.end = start;
    if (start === MARGIN_BYTES && scratch.byteLength > MOST_KEPT_BYTES) shared = undefined;
  }
}
