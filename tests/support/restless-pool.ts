// The frame pool's memory seldom grows, so a view that is held across an allocation would seldom be caught stale.
// In tests an allocation detaches the views, as growing does.
import { beforeEach } from 'vitest';
import { FramePool } from '@/lib/image/frame-pool';

// V8 counts the whole memory anew each time, and collects its garbage. A long test allocates the same for every frame,
// so after its first allocations a sample will do. A prime step does not fall in with any frame's rhythm.
const ALL_OF_THE_FIRST = 50;
const THEN_ONE_IN = 13;

let count = 0;
beforeEach(() => void (count = 0));

const { allocate } = FramePool.prototype;
FramePool.prototype.allocate = function (length) {
  if (++count <= ALL_OF_THE_FIRST || count % THEN_ONE_IN === 0) this.memory.grow(0);
  return allocate.call(this, length);
};
