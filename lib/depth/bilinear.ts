import { wholeBox, type Size } from '../image/geometry';
import { forEachRun, type Mask } from '../image/mask';
import { withScratch } from '../image/scratch';
import type { DepthMap } from './pixels';

/** A share of 1, as the kernels count. */
const WHOLE = 32768;

interface Taps {
  /** Pixel -> the sample at or before its middle. */
  readonly cells: Uint16Array;
  /** Pixel -> how far it lies on the way to the next sample. */
  readonly shares: Uint16Array;
}

/** For the first `count` of the `length` pixels over which `samples` are spread. */
function tapsOf(samples: number, length: number, count: number): Taps {
  const cells = new Uint16Array(count);
  const shares = new Uint16Array(count);
  for (let pixel = 0; pixel < count; pixel++) {
    const place = Math.min(Math.max(0, (2 * pixel + 1) * samples - length), (samples - 1) * 2 * length);
    cells[pixel] = place / (2 * length);
    shares[pixel] = (WHOLE * (place % (2 * length))) / (2 * length);
  }
  return { cells, shares };
}

/**
 * Draws a small map over `target`, or only inside `mask`. It is stretched over `extent`, which starts at the target's
 * corner and is no smaller than either map. All is in whole numbers, so every engine gives the same levels.
 */
export function drawEnlarged(
  small: DepthMap,
  target: DepthMap,
  extent: Size = target,
  mask?: Mask,
): DepthMap {
  const { width, height, data } = target;
  const across = tapsOf(small.width, extent.width, width);
  const down = tapsOf(small.height, extent.height, height);
  withScratch((scratch) => {
    const { kernels } = scratch;
    const cells = scratch.put(across.cells);
    const shares = scratch.put(across.shares);
    const source = scratch.reserve(2 * small.width);
    const mixed = scratch.reserve(2 * width);
    const widened = [scratch.reserve(2 * width), scratch.reserve(2 * width)];
    const shorts = scratch.shorts(0, scratch.end / 2);
    /** Which of the small map's rows each holds. Odd and even ones take turns. */
    const held = [-1, -1];
    function widen(y: number): number {
      if (held[y & 1] !== y) {
        shorts.set(small.data.subarray(y * small.width, (y + 1) * small.width), source / 2);
        kernels.widenLevels(source, cells, shares, widened[y & 1], width);
        held[y & 1] = y;
      }
      return widened[y & 1];
    }
    function drawRun(y: number, start: number, end: number): void {
      const upper = widen(down.cells[y]);
      const lower = down.shares[y] > 0 ? widen(down.cells[y] + 1) : upper;
      kernels.mixLevels(upper + 2 * start, lower + 2 * start, mixed, end - start, down.shares[y]);
      data.set(shorts.subarray(mixed / 2, mixed / 2 + end - start), y * width + start);
    }
    if (mask) forEachRun(mask, wholeBox(mask), drawRun);
    else for (let y = 0; y < height; y++) drawRun(y, 0, width);
  });
  return target;
}
