import { withPicture } from '../image/convert';
import type { Frame } from '../image/frame';

/** The pixels are copied before it returns, so the frame may be released at once. */
export function bitmapOf(frame: Frame): Promise<ImageBitmap> {
  return withPicture(frame, ({ data, width, height }) =>
    createImageBitmap(new ImageData(data, width, height)),
  );
}
