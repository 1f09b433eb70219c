import { onTestFinished } from 'vitest';
import { converted, frameOfPicture, pictureOfFrame } from '@/lib/image/convert';
import { Frame, using } from '@/lib/image/frame';
import { synthesize } from '@/lib/stereo/synthesis';
import { View } from '@/lib/stereo/view';

/** It is released when the test ends. */
export function kept(held) {
  onTestFinished(() => held.release());
  return held;
}

export const wordOf = ([low, middle, high]) => low | (middle << 10) | (high << 20);
export const channelsOf = (word) => [word & 1023, (word >> 10) & 1023, (word >> 20) & 1023];

export const frameOf = (picture, format = 'rgba') =>
  kept(using(frameOfPicture(picture), (frame) => converted(frame, format)));
const depthFrameOf = (plane) => kept(Frame.copyOf('grayf32le', plane, plane.data));
export const rgbdOf = ({ picture, depth }) => ({
  colours: frameOf(picture, 'xv30le'),
  depth: depthFrameOf(depth),
});

/** The view of a picture with its depth, outside the pool. */
export function synthesized(own, stereo, viewpoint, options) {
  return using(View.allocate(own.picture), (view) => {
    synthesize(rgbdOf(own), stereo, viewpoint, [view], { ...options, showsFilled: true });
    return { picture: pictureOfFrame(view.colours), filled: { data: view.filled.bytes().slice() } };
  });
}
