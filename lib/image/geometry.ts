export interface Size {
  readonly width: number;
  readonly height: number;
}

/** In picture pixels unless a name says otherwise. Pixel (x, y) covers x..x+1 and y..y+1. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Size {
  readonly left: number;
  readonly top: number;
}

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

export function mix(from: number, to: number, amount: number): number {
  return from + (to - from) * amount;
}

/** The upper of the two middle ones if their number is even, and 0 for none. */
export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
}

export function distance(a: Point, b: Point): number {
  return Math.sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

export function wholeBox({ width, height }: Size): Box {
  return { left: 0, top: 0, width, height };
}

/** The whole pixels between two corners, cut to the picture. */
export function boxBetween(a: Point, b: Point, within: Size): Box {
  const left = clamp(Math.floor(Math.min(a.x, b.x)), 0, within.width);
  const top = clamp(Math.floor(Math.min(a.y, b.y)), 0, within.height);
  const right = clamp(Math.ceil(Math.max(a.x, b.x)), 0, within.width);
  const bottom = clamp(Math.ceil(Math.max(a.y, b.y)), 0, within.height);
  return { left, top, width: right - left, height: bottom - top };
}

export function growBox(box: Box, margin: number, within: Size): Box {
  return boxBetween(
    { x: box.left - margin, y: box.top - margin },
    { x: box.left + box.width + margin, y: box.top + box.height + margin },
    within,
  );
}

/** The smallest box that holds them all. */
export function boxAround(boxes: readonly Box[]): Box {
  const left = Math.min(...boxes.map((box) => box.left));
  const top = Math.min(...boxes.map((box) => box.top));
  const right = Math.max(...boxes.map((box) => box.left + box.width));
  const bottom = Math.max(...boxes.map((box) => box.top + box.height));
  return { left, top, width: right - left, height: bottom - top };
}

export function isInsideBox({ x, y }: Point, { left, top, width, height }: Box): boolean {
  return x >= left && y >= top && x < left + width && y < top + height;
}

export function overlaps(a: Box, b: Box): boolean {
  return (
    a.left < b.left + b.width &&
    b.left < a.left + a.width &&
    a.top < b.top + b.height &&
    b.top < a.top + a.height
  );
}

/** The pixel under a point, or the nearest one when the point is off the picture. */
export function pixelAt({ x, y }: Point, { width, height }: Size): Point {
  return { x: clamp(Math.floor(x), 0, width - 1), y: clamp(Math.floor(y), 0, height - 1) };
}

export function nearestOnSegment(point: Point, from: Point, to: Point): Point {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const along = clamp(((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return { x: from.x + along * dx, y: from.y + along * dy };
}

/** Even-odd rule. */
export function isInsidePolygon(point: Point, polygon: readonly Point[]): boolean {
  let inside = false;
  polygon.forEach((a, index) => {
    const b = polygon[(index + 1) % polygon.length];
    if (a.y > point.y !== b.y > point.y && point.x < mix(a.x, b.x, (point.y - a.y) / (b.y - a.y)))
      inside = !inside;
  });
  return inside;
}

export function describeSize({ width, height }: Size): string {
  return `${width}x${height}`;
}

export function isSameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

/** Steps to the eight neighbours, clockwise from east. Direction `d ^ 4` is the opposite of `d`. */
export const NEIGHBOUR_X = Int8Array.of(1, 1, 0, -1, -1, -1, 0, 1);
export const NEIGHBOUR_Y = Int8Array.of(0, 1, 1, 1, 0, -1, -1, -1);

export function isOnRim({ width, height }: Size, pixel: number): boolean {
  return pixel < width || pixel % width === 0 || pixel % width === width - 1 || pixel >= width * (height - 1);
}
