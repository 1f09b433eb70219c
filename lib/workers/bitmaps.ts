import { transfer } from 'comlink';
import type { Picture } from '../image/picture';
import type { Views } from '../stereo/views';

export function draftOf(views: Views, halvings: number): Views {
  return halvings > 0 ? draftOf(views.halved(), halvings - 1) : views;
}

/** A reply with pictures in it, which move to the page without a copy. */
export async function withBitmaps<Rest extends object>(
  pictures: readonly Picture[],
  rest: Rest,
): Promise<Rest & { bitmaps: ImageBitmap[] }> {
  const bitmaps = await Promise.all(
    pictures.map(({ data, width, height }) => createImageBitmap(new ImageData(data, width, height))),
  );
  return transfer({ ...rest, bitmaps }, bitmaps);
}
