import { isSameSize, type Size } from './geometry';
import { createMask, type Mask } from './mask';

/** Masks and a map that are used again from frame to frame, as touching fresh memory costs about as much as filling it. Each holds what was last drawn under its name. */
export class BufferPool {
  private readonly kept = new Map<string, Mask>();
  private levels?: Uint16Array;

  mask(name: string, size: Size): Mask {
    const kept = this.kept.get(name);
    const mask = kept && isSameSize(kept, size) ? kept : createMask(size);
    this.kept.set(name, mask);
    return mask;
  }

  /** The one map of 16-bit levels. */
  map({ width, height }: Size): Size & { readonly data: Uint16Array } {
    if (this.levels?.length !== width * height) this.levels = new Uint16Array(width * height);
    return { width, height, data: this.levels };
  }
}
