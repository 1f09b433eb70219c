import type { Size } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { NoSuchFrameError } from '../../media/frame-source';
import { picturesOf, taking, type Footage } from '../../media/node/footage';
import { resizePicture } from '../../media/node/picture-files';

/** A video decodes only forwards, so it is read backwards in pieces of about this size. */
const PIECE_BYTES = 128e6;

async function* forwards(
  footage: Footage,
  size: Size,
  from: number,
  to: number,
): AsyncGenerator<Picture, void> {
  let frame = from;
  for await (const { content } of taking(to - from + 1, picturesOf(footage, from))) {
    yield await resizePicture(content, size);
    frame++;
  }
  if (frame <= to) throw new NoSuchFrameError(footage.name, frame);
}

/** The frames `from` and `to` and those between, in that order, at `size`. */
export async function* smallPictures(
  footage: Footage,
  size: Size,
  from: number,
  to: number,
): AsyncGenerator<Picture, void> {
  if (from <= to) return yield* forwards(footage, size, from, to);
  const length = Math.ceil(PIECE_BYTES / (4 * size.width * size.height));
  for (let last = from; last >= to; last -= length) {
    const piece = [];
    for await (const picture of forwards(footage, size, Math.max(to, last - length + 1), last))
      piece.push(picture);
    yield* piece.reverse();
  }
}
