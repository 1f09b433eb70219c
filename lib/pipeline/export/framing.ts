import { InputError } from '../../errors';
import { describeSize, type Size } from '../../image/geometry';
import { parseSize } from '../../settings/typed-values';
import type { Layout } from '../../stereo/layout';
import type { Crop } from '../../stereo/views';

/** Encoders take nothing smaller. */
const LEAST_SIDE = 16;

const even = (length: number): number => 2 * Math.round(length / 2);

/** The size of each view, such that a layout of them is within `cap`. Footage is never enlarged for it. */
export function cappedSize(size: Size, cap = 'full', { tilesFor }: Partial<Layout> = {}): Size {
  const most = parseSize(cap);
  if (!most) return size;
  const tiles = tilesFor?.(size) ?? { width: 1, height: 1 };
  const room = {
    width: 2 * Math.floor(most.width / tiles.width / 2),
    height: 2 * Math.floor(most.height / tiles.height / 2),
  };
  // An odd side may be padded by a pixel.
  if (size.width <= room.width && size.height <= room.height) return size;
  const scale = Math.min(room.width / size.width, room.height / size.height);
  const capped = { width: even(scale * size.width), height: even(scale * size.height) };
  if (Math.min(capped.width, capped.height) >= LEAST_SIDE) return capped;
  throw new InputError(
    `Within ${describeSize(most)}, each view would be ${describeSize(capped)}. Give a --size that leaves it ${LEAST_SIDE} pixels a side.`,
  );
}

/**
 * Views are made a little larger than they are shown, and then cut to size. That resamples one picture and not each eye,
 * and leaves the file its usual size: a TV that splits its screen in two cannot show a narrower one.
 * `strip` is in percent of the width.
 */
export function zoomPast(strip: number, shown: Size): { size: Size; crop: Crop } {
  const left = Math.ceil((shown.width * strip) / (100 - 2 * strip));
  const top = Math.round((left * shown.height) / shown.width);
  return {
    size: { width: shown.width + 2 * left, height: shown.height + 2 * top },
    crop: { ...shown, left, top },
  };
}
