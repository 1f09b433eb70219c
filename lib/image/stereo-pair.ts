// Tells whether a picture's two halves show the same thing, as the eyes of a stereo pair do.
import { halfBox, type Half } from './halves';
import type { Picture } from './picture';

/** Each half is shrunk to this square, and compared in blocks. */
const SIDE = 80;
const BLOCK = 16;
/** 6% of the width, which is more than anyone's eyes can fuse. */
const MOST_SHIFT = 5;
const LEAST_CORRELATION = 0.75;
/** The mean square of a block's detail, in levels. Below it there is only noise. */
const LEAST_DETAIL = 2;
const LEAST_BLOCKS = 4;
const LEAST_MATCHED_SHARE = 0.7;

/** Its luma less the mean of its neighbours', which leaves out the slopes that any two parts of a sky have in common. */
function detailOf({ width, height, data }: Picture, half: Half): Float32Array {
  const box = halfBox({ width, height }, half);
  const sums = new Float32Array(SIDE * SIDE);
  const counts = new Float32Array(SIDE * SIDE);
  for (let y = 0; y < box.height; y++) {
    const row = SIDE * Math.floor((y * SIDE) / box.height);
    for (let x = 0, at = 4 * ((box.top + y) * width + box.left); x < box.width; x++, at += 4) {
      const cell = row + Math.floor((x * SIDE) / box.width);
      sums[cell] += data[at] + 2 * data[at + 1] + data[at + 2];
      counts[cell] += 4;
    }
  }
  const luma = sums.map((sum, cell) => sum / (counts[cell] || 1));
  return luma.map(
    (level, at) =>
      level - [-2, 2, -2 * SIDE, 2 * SIDE].reduce((sum, step) => sum + (luma[at + step] ?? level), 0) / 4,
  );
}

function dot(a: Float32Array, aStart: number, b: Float32Array, bStart: number): number {
  let sum = 0;
  for (let y = 0; y < BLOCK; y++)
    for (let x = y * SIDE; x < y * SIDE + BLOCK; x++) sum += a[aStart + x] * b[bStart + x];
  return sum;
}

function isMatched(a: Float32Array, aStart: number, b: Float32Array, bStart: number): boolean {
  for (let start = bStart - MOST_SHIFT; start <= bStart + MOST_SHIFT; start++)
    if (
      dot(a, aStart, b, start) >
      LEAST_CORRELATION * Math.sqrt(dot(a, aStart, a, aStart) * dot(b, start, b, start))
    )
      return true;
  return false;
}

/** Undefined if it has too little detail to tell. */
function areHalvesAlike(picture: Picture, first: Half, second: Half): boolean | undefined {
  const [a, b] = [first, second].map((half) => detailOf(picture, half));
  const starts = [8, 24, 40, 56];
  let judged = 0;
  let matched = 0;
  for (const [row, y] of starts.entries()) {
    for (const [column, x] of starts.entries()) {
      const at = y * SIDE + x;
      const elsewhere = [y * SIDE + starts[(column + 2) % 4], starts[(row + 2) % 4] * SIDE + x];
      // A horizon or a pattern of stripes matches anywhere.
      if (
        dot(a, at, a, at) < LEAST_DETAIL * BLOCK * BLOCK ||
        elsewhere.some((start) => isMatched(a, at, a, start))
      )
        continue;
      judged++;
      if (isMatched(a, at, b, at)) matched++;
    }
  }
  return judged < LEAST_BLOCKS ? undefined : matched >= LEAST_MATCHED_SHARE * judged;
}

/** Undefined if it has too little detail to tell. */
export function packingSeenIn(picture: Picture): 'side by side' | 'top and bottom' | 'flat' | undefined {
  if (Math.min(picture.width, picture.height) < SIDE) return undefined;
  const beside = picture.width >= 2 * SIDE && areHalvesAlike(picture, 'left', 'right');
  if (beside) return 'side by side';
  const above = picture.height >= 2 * SIDE && areHalvesAlike(picture, 'top', 'bottom');
  if (above) return 'top and bottom';
  return beside === undefined || above === undefined ? undefined : 'flat';
}
