import { planeOf } from '@/lib/image/plane';
import { disc, movingPicture } from './pictures';

export const SIZE = { width: 192, height: 112 };

/** A warm disc that crosses a cold, panning wall, with its true depth. The wall is nearer lower down. */
export function movingDisc(speed = 4, pan = 1) {
  const isDisc = (frame) => disc(50 + speed * frame, 56, 22);
  return {
    pictureAt: (frame) =>
      movingPicture(SIZE.width, SIZE.height, 0, [
        [() => true, [60, 120, 200], -pan * frame],
        [isDisc(frame), [250, 120, 40], speed * frame],
      ]),
    depthAt: (frame) =>
      planeOf(SIZE, (pixel) => {
        const y = Math.floor(pixel / SIZE.width);
        return isDisc(frame)(pixel % SIZE.width, y) ? 0.8 : 0.1 + (0.2 * y) / SIZE.height;
      }),
  };
}

/** The pixels that are on the wrong surface. */
export function wrongIn({ data }, truth, white = 1) {
  return data.filter((level, at) => Math.abs(level / white - truth.data[at]) > 0.2).length;
}
