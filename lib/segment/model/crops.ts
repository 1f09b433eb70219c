import { clamp, wholeBox, type Box, type Point, type Size } from '../../image/geometry';
import { createMask, cropMask, maskBounds, type Mask } from '../../image/mask';
import { createPlane, samplePlane, type Plane } from '../../image/plane';
import { sizeOf, type TrackingWindow } from '../track/window';
import type { Click } from './mask-model';

/** A crop is at least this many times as long as its subject, as the model needs to see what is around it. */
const CONTEXT = 1.5;
/** Enlarging more than this shows the model nothing but blur. */
const LEAST_SIDE = 240;
/** Crops lie on a lattice of so many steps to their side, so that prompts and regions near each other share one. */
const STEPS = 8;

export const sideOf = ({ width, height }: Size): number => Math.max(width, height);

/** The whole picture, or for a small subject a square around it, whose side is a half, a quarter and so on of the picture's. */
export function cropBoxFor(subject: Box, picture: Size): Box {
  const least = Math.max(LEAST_SIDE, CONTEXT * sideOf(subject));
  const halvings = Math.floor(Math.log2(sideOf(picture) / least));
  if (halvings < 1) return wholeBox(picture);
  const side = Math.ceil(sideOf(picture) / 2 ** halvings);
  const step = side / STEPS;
  const width = Math.min(side, picture.width);
  const height = Math.min(side, picture.height);
  const startAround = (middle: number, most: number): number =>
    clamp(Math.round(Math.round((middle - side / 2) / step) * step), 0, most);
  return {
    left: startAround(subject.left + subject.width / 2, picture.width - width),
    top: startAround(subject.top + subject.height / 2, picture.height - height),
    width,
    height,
  };
}

/** A plane over a crop's square, at each pixel of a window. What lies off the crop is `outside`. */
export function cropToWindow(plane: Plane, crop: Box, window: TrackingWindow, outside: number): Plane {
  const values = createPlane(sizeOf(window));
  const step = 1 << window.halvings;
  const scale = plane.width / sideOf(crop);
  for (let row = 0, pixel = 0; row < values.height; row++) {
    const y = window.box.top + (row + 0.5) * step - crop.top;
    for (let column = 0; column < values.width; column++, pixel++) {
      const x = window.box.left + (column + 0.5) * step - crop.left;
      const isOff = x < 0 || y < 0 || x >= crop.width + step / 2 || y >= crop.height + step / 2;
      values.data[pixel] = isOff ? outside : samplePlane(plane, x * scale - 0.5, y * scale - 0.5);
    }
  }
  return values;
}

/** A plane of `side` cells a side over a crop's square, from the values at the cells' middles in the picture. */
export function planeOverCrop(
  crop: Box,
  side: number,
  outside: number,
  valueAt: (x: number, y: number) => number,
): Plane {
  const plane = createPlane({ width: side, height: side });
  const cell = sideOf(crop) / side;
  plane.data.fill(outside);
  for (let row = 0; (row + 0.5) * cell < crop.height; row++) {
    for (let column = 0; (column + 0.5) * cell < crop.width; column++)
      plane.data[row * side + column] = valueAt(
        crop.left + (column + 0.5) * cell,
        crop.top + (row + 0.5) * cell,
      );
  }
  return plane;
}

export function maskOverCrop(mask: Mask, crop: Box, side: number): Mask {
  return positiveMask(planeOverCrop(crop, side, 0, (x, y) => mask.data[(y | 0) * mask.width + (x | 0)]));
}

/** Which cell of a grid over a crop's square holds a point of the picture. */
export function cellAt({ x, y }: Point, crop: Box, side: number): number {
  const along = (offset: number): number => clamp(Math.floor((offset * side) / sideOf(crop)), 0, side - 1);
  return along(y - crop.top) * side + along(x - crop.left);
}

export function positiveMask(plane: Plane): Mask {
  const mask = createMask(plane);
  for (let pixel = 0; pixel < mask.data.length; pixel++) mask.data[pixel] = plane.data[pixel] > 0 ? 1 : 0;
  return mask;
}

/** In picture pixels, the bounds of a mask over a crop's square. The square's padding does not count. */
export function boundsInPicture(cells: Mask, crop: Box): Box | undefined {
  const cell = sideOf(crop) / cells.width;
  const shown = {
    width: Math.max(1, Math.round(crop.width / cell)),
    height: Math.max(1, Math.round(crop.height / cell)),
  };
  const bounds = maskBounds(cropMask(cells, wholeBox(shown)));
  return (
    bounds && {
      left: crop.left + bounds.left * cell,
      top: crop.top + bounds.top * cell,
      width: bounds.width * cell,
      height: bounds.height * cell,
    }
  );
}

export function positiveBounds(plane: Plane, crop: Box): Box | undefined {
  return boundsInPicture(positiveMask(plane), crop);
}

/** A click where a plane over a crop's square is highest. */
export function deepestClick({ width, data }: Plane, crop: Box): Click {
  let best = 0;
  for (let cell = 1; cell < data.length; cell++) if (data[cell] > data[best]) best = cell;
  const step = sideOf(crop) / width;
  return {
    x: crop.left + ((best % width) + 0.5) * step,
    y: crop.top + (Math.floor(best / width) + 0.5) * step,
    isObject: true,
  };
}
