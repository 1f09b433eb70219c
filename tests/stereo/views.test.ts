import { afterEach, expect, test } from 'vitest';
import { viewModes } from '@/lib/authoring/view-modes';
import { createDepth } from '@/lib/depth/models';
import { converted, frameOfPicture, pictureOfFrame } from '@/lib/image/convert';
import { using } from '@/lib/image/frame';
import { FramePool } from '@/lib/image/frame-pool';
import { screenOf } from '@/lib/stereo/comfort/screens';
import { layouts } from '@/lib/stereo/layouts';
import { EFFORTS } from '@/lib/stereo/view';
import { Views } from '@/lib/stereo/views';
import { disc, maskOf, pictureOf, texture } from '../support/pictures';

afterEach(() => expect(FramePool.current().blocksInUse).toBe(0));

const scene = {
  width: 101,
  height: 45,
  background: createDepth('planar', { depth: 0.2, turn: 30 }),
  regions: [
    {
      label: 1,
      mask: maskOf(101, 45, disc(50, 22, 15)),
      depth: createDepth('planar', { depth: 0.9, onGround: false }),
    },
  ],
  stereo: { parallax: 9, convergence: 0.5, leftWindow: 0, rightWindow: 2 },
};

function viewsOf(options, change = {}) {
  const picture = frameOfPicture(pictureOf(101, 45, (x, y) => [texture(4 * x, 3 * y), 2 * x, 5 * y]));
  return using(
    using(picture, (rgb) => converted(rgb, 'yuv420p')),
    (source) => Views.of(source, { ...scene, ...change }, options),
  );
}

const setting = { shot: { regions: [{ colour: '#ff8000' }] }, screen: screenOf(), viewpoint: 0.5 };

test.each([...layouts, ...viewModes].map(({ id, compose }) => [id, compose]))(
  '%s draws every pixel, whatever the pool held, and leaves nothing in it',
  (_, compose) => {
    const [first, second] = [0, 255].map((litter) => {
      FramePool.current().withBlocks([4e6], ([address]) =>
        new Uint8Array(FramePool.current().buffer, address, 4e6).fill(litter),
      );
      return using(viewsOf({}), (views) =>
        compose(views, setting).map((frame) => Buffer.from(pictureOfFrame(frame).data)),
      );
    });
    expect(Buffer.concat(first).equals(Buffer.concat(second))).toBe(true);
  },
);

test.each(EFFORTS)('at %s effort both eyes together are the two eyes alone', (effort) => {
  for (const active of [undefined, { left: 7, top: 3, width: 85, height: 37 }]) {
    using(viewsOf({ effort, showsFilled: true }, { active }), (views) =>
      expect(views.eyes().map(pictureOfFrame)).toEqual(
        [views.eye('left'), views.eye('right')].map(pictureOfFrame),
      ),
    );
  }
});
