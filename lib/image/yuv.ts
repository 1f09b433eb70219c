import { halved, withPicture } from './convert';
import { fillPlane, Frame, using } from './frame';
import type { Size } from './geometry';
import type { Picture } from './picture';
import { LIMITED_BT709, type YuvCoding } from './pixel-formats';

export { LIMITED_BT709, type YuvCoding };

/** Where the samples of one 8-bit channel lie in a buffer. `step` is 2 for NV12's interleaved chroma. */
interface ChannelLayout {
  readonly offset: number;
  readonly stride: number;
  readonly step: number;
}

export type Layouts = readonly [luma: ChannelLayout, blue: ChannelLayout, red: ChannelLayout];

/** Of three planes one after another, for a picture whose sides are even. */
export function planarLayouts(width: number, height: number): Layouts {
  const chroma = (plane: number): ChannelLayout => ({
    offset: (width * height * (4 + plane)) / 4,
    stride: width / 2,
    step: 1,
  });
  return [{ offset: 0, stride: width, step: 1 }, chroma(0), chroma(1)];
}

function frameOf(bytes: Uint8Array, size: Size, layouts: Layouts, coding: YuvCoding): Frame {
  const frame = Frame.allocate('yuv420p', size, coding);
  layouts.forEach(({ offset, stride, step }, index) =>
    fillPlane(frame, index, bytes.subarray(offset), stride, step),
  );
  return frame;
}

export function yuvToPicture(
  bytes: Uint8Array,
  picture: Picture,
  layouts: Layouts,
  coding = LIMITED_BT709,
): Picture {
  using(frameOf(bytes, picture, layouts, coding), (frame) =>
    withPicture(frame, ({ data }) => picture.data.set(data)),
  );
  return picture;
}

export function yuvToHalfPicture(
  bytes: Uint8Array,
  half: Picture,
  layouts: Layouts,
  coding = LIMITED_BT709,
): Picture {
  const whole = frameOf(bytes, { width: 2 * half.width, height: 2 * half.height }, layouts, coding);
  using(using(whole, halved), (frame) => withPicture(frame, ({ data }) => half.data.set(data)));
  return half;
}
