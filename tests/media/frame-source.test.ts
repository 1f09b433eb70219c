import { afterEach, expect, test } from 'vitest';
import { Frame, lend, using } from '@/lib/image/frame';
import { FramePool } from '@/lib/image/frame-pool';
import { FrameSource } from '@/lib/media/frame-source';

afterEach(() => expect(FramePool.current().blocksInUse).toBe(0));

const numbered = (frame) => Frame.copyOf('rgba', { width: 1, height: 1 }, Uint8Array.of(frame, 0, 0, 255));

/** A video of one-pixel frames whose red is their number. It counts what it is made to do. */
function video(frameCount, decodable = frameCount) {
  const work = { seeks: 0, decoded: 0, open: 0 };
  async function* frames(from) {
    work.seeks++;
    work.open++;
    try {
      for (let frame = from; frame < decodable; frame++) {
        work.decoded++;
        yield* lend({ content: numbered(frame) });
      }
    } finally {
      work.open--;
    }
  }
  return { work, supply: { name: 'clip', frameCount, frames } };
}

async function read(source, frames) {
  const got = [];
  for (const frame of frames) got.push((await source.pictureAt(frame)).data[0]);
  await source.close();
  return got;
}

const upTo = (count) => Array.from({ length: count }, (_, frame) => frame);

test.each([1, 2, 20, 500])('any order gives the right frames, with %i kept', async (kept) => {
  const { work, supply } = video(200);
  const order = [...upTo(30), 29, 28, 27, 150, 149, 148, 199, 0, ...upTo(90).map((at) => (at * 77) % 200)];
  expect(await read(new FrameSource(supply, kept), order)).toEqual(order);
  const files = { ...supply, frameAt: async (frame) => numbered(frame) };
  expect(await read(new FrameSource(files, kept), order)).toEqual(order);
  expect(work.open).toBe(0);
});

test('going forwards decodes each frame once', async () => {
  const { work, supply } = video(100);
  await read(new FrameSource(supply, 10), upTo(100));
  expect(work).toMatchObject({ seeks: 1, decoded: 100 });
});

test('going backwards seeks once for each cacheful', async () => {
  const { work, supply } = video(101);
  const order = upTo(101).reverse();
  expect(await read(new FrameSource(supply, 20), order)).toEqual(order);
  expect(work).toMatchObject({ seeks: 1 + 100 / 20, decoded: 101 });
});

test('frames asked for at once do not disturb each other', async () => {
  const source = new FrameSource(video(100).supply);
  const pictures = await Promise.all([70, 3, 4, 99].map(source.pictureAt));
  expect(pictures.map(({ data }) => data[0])).toEqual([70, 3, 4, 99]);
  await source.close();
});

test('a frame that does not decode is an error only when it is asked for', async () => {
  const source = new FrameSource(video(10, 5).supply, 10);
  expect(await read(source, upTo(5))).toEqual(upTo(5));
  await expect(source.pictureAt(5)).rejects.toThrow('clip has no frame 5.');
  expect(await read(source, [2])).toEqual([2]);
});

test('frames that were handed over are not decoded', async () => {
  const { work, supply } = video(100);
  const source = new FrameSource(supply, 3, false);
  for (const frame of upTo(10)) using(numbered(frame), (content) => source.offer(frame, content));
  expect(await read(source, [7, 8, 9])).toEqual([7, 8, 9]);
  expect(work.decoded).toBe(0);
});
