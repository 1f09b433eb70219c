import { isSameSize, type Size } from './geometry';
import { createMask, type Mask } from './mask';

/** Masks that are used again from frame to frame, as touching fresh memory costs about as much as filling it. Each holds what was last drawn under its name. */
export class BufferPool {
  private readonly kept = new Map<string, Mask>();

  mask(name: string, size: Size): Mask {
    const kept = this.kept.get(name);
    const mask = kept && isSameSize(kept, size) ? kept : createMask(size);
    this.kept.set(name, mask);
    return mask;
  }
}
