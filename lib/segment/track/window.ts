import { boxAround, growBox, type Box, type Size } from '../../image/geometry';
import { createMask, cropMask, type Mask } from '../../image/mask';
import { cropPicture, halvePicture, halvingsToFit, type Picture } from '../../image/picture';

/** The part of a frame that one step of tracking looks at, and how much it is shrunk for that. */
export interface TrackingWindow {
  readonly box: Box;
  readonly halvings: number;
}

/** Larger windows are tracked at a smaller size, so a step costs about the same at any resolution. */
const WINDOW_PIXELS = 260_000;

export function windowAround(boxes: readonly Box[], margin: number, frame: Size): TrackingWindow {
  const box = growBox(boxAround(boxes), margin, frame);
  return { box, halvings: halvingsToFit(box, WINDOW_PIXELS) };
}

export function pictureIn({ box, halvings }: TrackingWindow, picture: Picture): Picture {
  let part = cropPicture(picture, box);
  for (let level = 0; level < halvings; level++) part = halvePicture(part);
  return part;
}

export function sizeOf({ box, halvings }: TrackingWindow): Size {
  return { width: Math.ceil(box.width / (1 << halvings)), height: Math.ceil(box.height / (1 << halvings)) };
}

export function maskIn(window: TrackingWindow, mask: Mask): Mask {
  const { box, halvings } = window;
  const isInside =
    box.left >= 0 &&
    box.top >= 0 &&
    box.left + box.width <= mask.width &&
    box.top + box.height <= mask.height;
  if (isInside && halvings === 0) return cropMask(mask, box);
  const part = createMask(sizeOf(window));
  const middle = (1 << halvings) >> 1;
  for (let y = 0, pixel = 0; y < part.height; y++) {
    const row = box.top + Math.min((y << halvings) + middle, box.height - 1);
    for (let x = 0; x < part.width; x++, pixel++) {
      const column = box.left + Math.min((x << halvings) + middle, box.width - 1);
      if (row >= 0 && row < mask.height && column >= 0 && column < mask.width)
        part.data[pixel] = mask.data[row * mask.width + column];
    }
  }
  return part;
}
