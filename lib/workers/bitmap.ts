import type { Picture } from '../image/picture';

export function bitmapOf({ data, width, height }: Picture): Promise<ImageBitmap> {
  return createImageBitmap(new ImageData(data, width, height));
}
