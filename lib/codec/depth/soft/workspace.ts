import type { DepthMap } from '../../../depth/pixels';
import { FramePool } from '../../../image/frame-pool';
import type { Box, Size } from '../../../image/geometry';
import type { Kernels } from '../../../image/kernels';

/** Samples run from 0 (far) to this (near). */
export const PEAK = 4095;
export const LARGEST_BLOCK = 64;
export const SMALLEST_BLOCK = 8;
/** Around a picture: room for a whole block and the samples that it is interpolated from. */
export const MARGIN = LARGEST_BLOCK + 8;

/** Where 16-bit samples lie in a workspace. */
export interface Samples {
  readonly address: number;
  /** In bytes. */
  readonly stride: number;
}

export function samplesAt({ address, stride }: Samples, left: number, top: number): Samples {
  return { address: address + top * stride + 2 * left, stride };
}

/**
 * The memory in which one coder's pictures lie, all of one size. It is apart from the thread's frames, so nothing in it
 * needs releasing when a stream turns out damaged or a viewer seeks away.
 */
export class Workspace {
  readonly kernels: Kernels;
  readonly stride: number;
  /** In samples, with the margins. */
  private readonly planeLength: number;
  private readonly pool = new FramePool();
  private readonly spare: Samples[] = [];
  private readonly named = new Map<string, number>();
  private views = { shorts: new Int16Array(0), words: new Int32Array(0) };

  constructor(readonly size: Size) {
    this.kernels = this.pool.kernels;
    this.stride = 2 * (SMALLEST_BLOCK * Math.ceil(size.width / SMALLEST_BLOCK) + 2 * MARGIN);
    this.planeLength = (this.stride / 2) * (size.height + 2 * MARGIN);
  }

  /** All of the memory. These views last until the next allocation. */
  get shorts(): Int16Array<ArrayBuffer> {
    return this.views.shorts;
  }

  get words(): Int32Array<ArrayBuffer> {
    return this.views.words;
  }

  allocate(bytes: number): number {
    const address = this.pool.allocate(bytes);
    const { buffer } = this.pool;
    this.views = { shorts: new Int16Array(buffer), words: new Int32Array(buffer) };
    return address;
  }

  /** Room for the largest block, and a few rows more. */
  allocateBlock(): Samples {
    return { address: this.allocate(2 * LARGEST_BLOCK * (LARGEST_BLOCK + 4)), stride: 2 * LARGEST_BLOCK };
  }

  /** With its margins. It holds whatever was there before. */
  takePlane(): Samples {
    const { stride } = this;
    return (
      this.spare.pop() ?? samplesAt({ address: this.allocate(2 * this.planeLength), stride }, MARGIN, MARGIN)
    );
  }

  /** The plane of this name, for work that is over before another asks for it. */
  scratch(name: string): Samples {
    const { stride } = this;
    return samplesAt({ address: this.zeros(name, 2 * this.planeLength), stride }, MARGIN, MARGIN);
  }

  /** The same for any bytes. They start as zeros, as no memory here is ever freed. */
  zeros(name: string, bytes: number): number {
    const address = this.named.get(name) ?? this.allocate(bytes);
    this.named.set(name, address);
    return address;
  }

  givePlaneBack(plane: Samples): void {
    this.spare.push(plane);
  }

  /** Repeats the outermost samples through the margins. */
  extend({ address, stride }: Samples): void {
    const { shorts } = this;
    const { width, height } = this.size;
    const length = stride / 2;
    const first = address / 2 - MARGIN;
    for (let y = 0, row = first; y < height; y++, row += length) {
      shorts.fill(shorts[row + MARGIN], row, row + MARGIN);
      shorts.fill(shorts[row + MARGIN + width - 1], row + MARGIN + width, row + length);
    }
    const last = first + (height - 1) * length;
    for (let y = 1; y <= MARGIN; y++) {
      shorts.copyWithin(first - y * length, first, first + length);
      shorts.copyWithin(last + y * length, last, last + length);
    }
  }

  // These three take the margins too.

  level(from: Samples, to: Samples, gain: number, offset: number): void {
    this.kernels.levelSamples(2 * this.startOf(from), 2 * this.startOf(to), this.planeLength, gain, offset);
  }

  copyPlane(from: Samples, to: Samples): void {
    this.shorts.copyWithin(this.startOf(to), this.startOf(from), this.startOf(from) + this.planeLength);
  }

  clear(plane: Samples): void {
    new Uint8Array(this.shorts.buffer, 2 * this.startOf(plane), 2 * this.planeLength).fill(0);
  }

  /** Into a map of 16 bits. */
  readMap({ address, stride }: Samples, map: DepthMap): DepthMap {
    const { width, height } = this.size;
    const row = this.zeros('row', stride);
    const levels = new Uint16Array(this.shorts.buffer, row, width);
    for (let y = 0; y < height; y++) {
      this.kernels.deepenLevels(address + y * stride, row, width);
      map.data.set(levels, y * width);
    }
    return map;
  }

  copy(from: Samples, to: Samples, { width, height }: Pick<Box, 'width' | 'height'>): void {
    this.kernels.copyBlock(from.address, from.stride, to.address, to.stride, width, height);
  }

  private startOf({ address }: Samples): number {
    return (address - MARGIN * (this.stride + 2)) / 2;
  }
}
