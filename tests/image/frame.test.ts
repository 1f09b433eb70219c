import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cloneFrame, fillPlane, Frame, using } from '@/lib/image/frame';
import { FramePool } from '@/lib/image/frame-pool';
import { MARGIN_BYTES } from '@/lib/image/kernels';

const counting = (length) => Uint8Array.from({ length }, (_, at) => at);

test('blocks never overlap, and once all are freed the memory is whole again', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(5000), fc.nat(3)), { maxLength: 60 }), (steps) => {
      const pool = new FramePool();
      const live = [];
      for (const [length, choice] of steps) {
        if (choice === 0 && live.length > 0) pool.free(live.splice(length % live.length, 1)[0].address);
        else live.push({ address: pool.allocate(length), length });
        let end = 0;
        for (const block of live.toSorted((a, b) => a.address - b.address)) {
          expect(block.address).toBeGreaterThanOrEqual(end + MARGIN_BYTES);
          end = block.address + block.length;
        }
        expect(end + MARGIN_BYTES).toBeLessThanOrEqual(pool.buffer.byteLength);
      }
      for (const { address } of live) pool.free(address);
      expect(pool.allocate(1e6)).toBe(MARGIN_BYTES);
    }),
    { numRuns: 30 },
  );
});

test('a pool grows in few steps', () => {
  const pool = new FramePool();
  const lengths = new Set();
  for (let count = 0; count < 60; count++) {
    pool.allocate(4e6);
    lengths.add(pool.buffer.byteLength);
  }
  expect(lengths.size).toBe(5);
});

test('a pool that cannot grow says how much was wanted, and goes on working', () => {
  const pool = new FramePool();
  expect(() => pool.allocate(5e9)).toThrow('There is no room for 5001 MB of pictures at once.');
  expect(pool.allocate(10)).toBe(MARGIN_BYTES);
});

test('a frame lasts until its last holder releases it, and then refuses all use', () => {
  const frame = Frame.copyOf('gray', { width: 3, height: 2 }, counting(6));
  const window = frame.window({ left: 1, top: 1, width: 2, height: 1 }).retain();
  frame.release();
  expect(using(cloneFrame(window), (copy) => [...copy.bytes()])).toEqual([4, 5]);
  window.release();
  expect(FramePool.current().blocksInUse).toBe(0);
  for (const use of ['bytes', 'retain', 'release']) expect(() => frame[use]()).toThrow('has been released');
});

test('planar frames are padded to even sides, and laid out as FFmpeg lays out a buffer', () => {
  using(Frame.allocate('yuv422p10le', { width: 5, height: 3 }), ({ planes, address }) =>
    expect(planes.map((plane) => [plane.address - address, plane.stride, plane.height])).toEqual([
      [0, 12, 4],
      [48, 6, 4],
      [72, 6, 4],
    ]),
  );
});

test('the wrong number of samples is refused, and so is a window read as one run', () => {
  expect(() => Frame.copyOf('rgba', { width: 2, height: 2 }, counting(15))).toThrow('15 bytes are not');
  using(Frame.allocate('gray', { width: 4, height: 4 }), (frame) =>
    expect(() => frame.window({ left: 0, top: 0, width: 3, height: 3 }).bytes()).toThrow('Copy it first'),
  );
  expect(FramePool.current().blocksInUse).toBe(0);
});

test('planes are filled from rows of any stride, and from interleaved chroma', () => {
  using(Frame.allocate('yuv420p', { width: 4, height: 2 }), (frame) => {
    fillPlane(frame, 0, counting(10), 6);
    fillPlane(frame, 1, counting(4), 4, 2);
    fillPlane(frame, 2, counting(4).subarray(1), 4, 2);
    expect([...frame.bytes()]).toEqual([0, 1, 2, 3, 6, 7, 8, 9, 0, 2, 1, 3]);
  });
});
