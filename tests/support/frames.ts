import { onTestFinished } from 'vitest';
import { converted, frameOfPicture } from '@/lib/image/convert';
import { Frame, using } from '@/lib/image/frame';

/** It is released when the test ends. */
export function kept(held) {
  onTestFinished(() => held.release());
  return held;
}

export const wordOf = ([low, middle, high]) => low | (middle << 10) | (high << 20);
export const channelsOf = (word) => [word & 1023, (word >> 10) & 1023, (word >> 20) & 1023];

export const frameOf = (picture, format = 'rgba') =>
  kept(using(frameOfPicture(picture), (frame) => converted(frame, format)));
export const depthFrameOf = (plane) => kept(Frame.copyOf('grayf32le', plane, plane.data));
