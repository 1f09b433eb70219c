import { clamp, nearestOnSegment, distance, wholeBox, type Box, type Point, type Size } from './geometry';

/** A byte a pixel, row by row: 1 inside, 0 outside. Label maps use the same shape with more values. */
export interface Mask extends Size {
  readonly data: Uint8Array<ArrayBuffer>;
}

export function createMask({ width, height }: Size): Mask {
  return { width, height, data: new Uint8Array(width * height) };
}

/** Returns what finds the first pixel from `at` on that is not `value`, or else `end`. It passes over many at a time. */
function runScanner({ data }: Mask): (at: number, end: number, value: number) => number {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  return (at, end, value) => {
    const word = value * 0x01010101;
    for (; at + 16 <= end; at += 16) {
      const first = (view.getInt32(at, true) ^ word) | (view.getInt32(at + 4, true) ^ word);
      if (first | (view.getInt32(at + 8, true) ^ word) | (view.getInt32(at + 12, true) ^ word)) break;
    }
    while (at + 4 <= end && view.getInt32(at, true) === word) at += 4;
    while (at < end && data[at] === value) at++;
    return at;
  };
}

/** The smallest box around the inside, or undefined for an empty mask. */
export function maskBounds(mask: Mask): Box | undefined {
  let left = mask.width;
  let top = -1;
  let right = 0;
  let bottom = 0;
  forEachRun(mask, wholeBox(mask), (y, start, end) => {
    if (top < 0) top = y;
    bottom = y;
    left = Math.min(left, start);
    right = Math.max(right, end);
  });
  return top < 0 ? undefined : { left, top, width: right - left, height: bottom - top + 1 };
}

/** Calls `visit` for each unbroken run of inside pixels; `end` is one past its last. */
export function forEachRun(
  mask: Mask,
  bounds: Box,
  visit: (y: number, start: number, end: number) => void,
): void {
  const { data, width } = mask;
  const endOfRun = runScanner(mask);
  for (let y = bounds.top; y < bounds.top + bounds.height; y++) {
    const row = y * width;
    const right = row + bounds.left + bounds.width;
    for (let at = endOfRun(row + bounds.left, right, 0); at < right; at = endOfRun(at, right, 0)) {
      const start = at;
      while (at < right && data[at]) at = endOfRun(at, right, data[at]);
      visit(y, start - row, at - row);
    }
  }
}

export function maskArea(mask: Mask, bounds = maskBounds(mask)): number {
  let area = 0;
  if (bounds) forEachRun(mask, bounds, (_, start, end) => (area += end - start));
  return area;
}

/** How many pixels are inside both. */
export function sharedArea(a: Mask, b: Mask): number {
  let area = 0;
  forEachRun(a, wholeBox(a), (y, start, end) => {
    for (let pixel = y * a.width + start; pixel < y * a.width + end; pixel++) if (b.data[pixel]) area++;
  });
  return area;
}

/** Intersection over union. Two empty masks agree. */
export function maskOverlap(a: Mask, b: Mask): number {
  const both = sharedArea(a, b);
  const either = maskArea(a) + maskArea(b) - both;
  return either > 0 ? both / either : 1;
}

/** Undefined for none. */
export function unionOf(masks: readonly Mask[]): Mask | undefined {
  if (masks.length < 2) return masks.at(0);
  const union = createMask(masks[0]);
  for (const mask of masks) fillRuns(union, mask, 1);
  return union;
}

/** A copy of `base` with `other` added to it, or taken out of it. */
export function combineMasks(base: Mask, other: Mask, isAdded: boolean): Mask {
  return fillRuns({ ...base, data: base.data.slice() }, other, isAdded ? 1 : 0);
}

export function withoutMask(mask: Mask, taken?: Mask): Mask {
  return taken ? combineMasks(mask, taken, false) : mask;
}

function fillRuns(target: Mask, shape: Mask, value: number): Mask {
  const { width } = shape;
  forEachRun(shape, wholeBox(shape), (y, start, end) =>
    target.data.fill(value, y * width + start, y * width + end),
  );
  return target;
}

/** A pixel of `half` is inside if any of its four is. */
export function halveMask(mask: Mask, half: Mask): Mask {
  const bounds = maskBounds(mask);
  half.data.fill(0);
  if (!bounds) return half;
  forEachRun(mask, bounds, (y, start, end) => {
    const row = (y >> 1) * half.width;
    half.data.fill(1, row + (start >> 1), row + ((end + 1) >> 1));
  });
  return half;
}

export function cropMask(mask: Mask, box: Box): Mask {
  const cropped = createMask(box);
  for (let y = 0; y < box.height; y++) {
    const start = (box.top + y) * mask.width + box.left;
    cropped.data.set(mask.data.subarray(start, start + box.width), y * box.width);
  }
  return cropped;
}

/** The reverse of `cropMask`, with nothing outside the box. */
export function placeMask(part: Mask, box: Box, size: Size): Mask {
  const mask = createMask(size);
  for (let y = 0; y < box.height; y++) {
    mask.data.set(
      part.data.subarray(y * box.width, (y + 1) * box.width),
      (box.top + y) * size.width + box.left,
    );
  }
  return mask;
}

/** Sets every pixel whose centre is within `radius` of the line through `points`. */
export function paintStroke(mask: Mask, points: readonly Point[], radius: number, value: number): void {
  // A thinner brush could pass between pixel centres and mark nothing.
  const reach = Math.max(radius, Math.SQRT1_2);
  points.forEach((to, index) => {
    const from = points[Math.max(index - 1, 0)];
    const left = clamp(Math.floor(Math.min(from.x, to.x) - reach), 0, mask.width);
    const right = clamp(Math.ceil(Math.max(from.x, to.x) + reach), 0, mask.width);
    const top = clamp(Math.floor(Math.min(from.y, to.y) - reach), 0, mask.height);
    const bottom = clamp(Math.ceil(Math.max(from.y, to.y) + reach), 0, mask.height);
    for (let y = top; y < bottom; y++) {
      for (let x = left; x < right; x++) {
        const centre = { x: x + 0.5, y: y + 0.5 };
        if (distance(centre, nearestOnSegment(centre, from, to)) <= reach)
          mask.data[y * mask.width + x] = value;
      }
    }
  });
}
