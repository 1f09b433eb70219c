import { InputError } from '../errors';
import { clamp } from './geometry';
import { instantiateKernels, MARGIN_BYTES, PAGE_BYTES, type Kernels } from './kernels';

/** All that WebAssembly can address. */
const MOST_BYTES = 2 ** 32;
/** Each growth costs a garbage collection, which also throws compiled code away. So the memory doubles, by steps within these. */
const GROWTH_BYTES = { least: 16 << 20, most: 128 << 20 };
/** WebAssembly's memory never shrinks, so a pool that large pictures have grown past this is let go once it is empty. */
const MOST_IDLE_BYTES = 256 << 20;

interface Gap {
  start: number;
  end: number;
}

/**
 * The WebAssembly memory in which frames live, so that kernels work on them where they are. Released blocks are used
 * again from the lowest address up, which keeps the memory in use small and warm. Growing detaches every view of it.
 */
export class FramePool {
  private static shared?: FramePool;
  readonly kernels: Kernels;
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  /** In order of address. The last reaches past the end of the memory. */
  private readonly gaps: Gap[] = [{ start: MARGIN_BYTES, end: Infinity }];
  /** Address -> length, margin included. */
  private readonly blocks = new Map<number, number>();
  /** The end of what has ever been in use. Memory beyond it is untouched, and costs nothing. */
  private reach = 0;

  constructor() {
    this.kernels = instantiateKernels(this.memory);
  }

  /** This thread's. */
  static current(): FramePool {
    return (FramePool.shared ??= new FramePool());
  }

  get buffer(): ArrayBuffer {
    return this.memory.buffer;
  }

  get blocksInUse(): number {
    return this.blocks.size;
  }

  /** The block holds whatever was there before. Kernels may reach `MARGIN_BYTES` past each end of it. */
  allocate(length: number): number {
    const padded = MARGIN_BYTES * (Math.ceil(length / MARGIN_BYTES) + 1);
    const index = this.gaps.findIndex(({ start, end }) => end - start >= padded);
    const gap = this.gaps[index];
    const address = gap.start;
    this.growTo(address + padded);
    this.reach = Math.max(this.reach, address + padded);
    gap.start += padded;
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    this.blocks.set(address, padded);
    return address;
  }

  free(address: number): void {
    const { gaps, blocks } = this;
    const length = blocks.get(address);
    if (length === undefined) throw new Error(`No block is in use at ${address}.`);
    blocks.delete(address);
    const index = gaps.findIndex(({ start }) => start > address);
    const freed = { start: address, end: address + length };
    const joinsAfter = gaps[index].start === freed.end;
    const joinsBefore = index > 0 && gaps[index - 1].end === freed.start;
    if (joinsAfter) freed.end = gaps[index].end;
    if (joinsBefore) freed.start = gaps[index - 1].start;
    gaps.splice(index - Number(joinsBefore), Number(joinsBefore) + Number(joinsAfter), freed);
    if (blocks.size === 0 && this.reach > MOST_IDLE_BYTES && FramePool.shared === this)
      FramePool.shared = undefined;
  }

  /** Lends blocks of these lengths in bytes to `work`, which must not be async. */
  withBlocks<Result>(lengths: readonly number[], work: (addresses: number[]) => Result): Result {
    const addresses: number[] = [];
    try {
      for (const length of lengths) addresses.push(this.allocate(length));
      return work(addresses);
    } finally {
      for (const address of addresses) this.free(address);
    }
  }

  /** Copies an array into a block. */
  write(address: number, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
    new Uint8Array(this.buffer, address, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
  }

  private growTo(end: number): void {
    const { byteLength } = this.buffer;
    if (end <= byteLength) return;
    const wanted = Math.max(
      end,
      Math.min(MOST_BYTES, byteLength + clamp(byteLength, GROWTH_BYTES.least, GROWTH_BYTES.most)),
    );
    try {
      this.memory.grow(Math.ceil((wanted - byteLength) / PAGE_BYTES));
    } catch {
      throw new InputError(
        `There is no room for ${Math.ceil(end / 1e6)} MB of pictures at once. Scale the footage down, or close other programs.`,
      );
    }
  }
}
