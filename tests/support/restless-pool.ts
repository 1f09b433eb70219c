// The frame pool's memory seldom grows, so a view that is held across an allocation would seldom be caught stale.
// In tests every allocation detaches the views, as growing does.
import { FramePool } from '@/lib/image/frame-pool';

const { allocate } = FramePool.prototype;
FramePool.prototype.allocate = function (length) {
  this.memory.grow(0);
  return allocate.call(this, length);
};
