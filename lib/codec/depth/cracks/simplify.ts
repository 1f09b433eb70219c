import type { Levels } from '../map';
import { UnionFind } from '../union-find';
import type { CrackMap } from './crack-map';
import { jumpAt } from './jump';

/** The cracks at a corner, as bits for east, south, west and north -> about what coding that corner costs. */
const STRAIGHT = 0.8;
const TURN = 1.6;
const END = 4;
const FORK = 4;
const CORNER_BITS = Float32Array.of(
  0,
  END,
  END,
  TURN,
  END,
  STRAIGHT,
  TURN,
  FORK,
  END,
  TURN,
  STRAIGHT,
  FORK,
  TURN,
  FORK,
  FORK,
  FORK + 1,
);
/** What a part costs: for each crack around it, and for its anchor and level. */
const BITS_A_CRACK = 1.5;
const BITS_A_PART = 14;
const LONGEST_STRIP = 3;
const ROUNDS = 2;

/** Gives each pixel of a part that does not earn its bits the level of a neighbour. Returns the pixels beside steps, in order. */
function dropSmallParts(map: Levels, levels: Float32Array, step: number, lambda: number): Int32Array {
  const { width, height, data: truth } = map;
  const sets = new UnionFind(levels.length);
  const cut: number[] = [];
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      for (let other = pixel - 1, side = 0; side < 2; other = pixel - width, side++) {
        if (side === 0 ? x === 0 : y === 0) continue;
        if (Math.abs(levels[pixel] - levels[other]) < step || jumpAt(map, x, y, side === 0) < step)
          sets.join(other, pixel);
        else cut.push(pixel, other, other, pixel);
      }
    }
  }
  const { labels, count } = sets.numbered();
  const areas = new Int32Array(count);
  const rims = new Int32Array(count);
  for (let pixel = 0; pixel < labels.length; pixel++) areas[labels[pixel]]++;
  // A part would join the larger neighbour that is nearest in level, and save the cracks that they share.
  const gaps = new Float32Array(count).fill(Infinity);
  const heirs = new Int32Array(count).fill(-1);
  for (let at = 0; at < cut.length; at += 2) {
    const own = labels[cut[at]];
    const other = labels[cut[at + 1]];
    const gap = Math.abs(truth[cut[at]] - levels[cut[at + 1]]);
    const isLarger = areas[other] > areas[own] || (areas[other] === areas[own] && other < own);
    if (isLarger && gap < gaps[own]) {
      gaps[own] = gap;
      heirs[own] = cut[at + 1];
    }
  }
  for (let at = 0; at < cut.length; at += 2) {
    const own = labels[cut[at]];
    if (heirs[own] >= 0 && labels[heirs[own]] === labels[cut[at + 1]]) rims[own]++;
  }
  const fills = Float32Array.from(heirs, (heir) => levels[heir]);
  const losses = new Float64Array(count);
  for (let pixel = 0; pixel < labels.length; pixel++) {
    if (heirs[labels[pixel]] < 0) continue;
    const then = truth[pixel] - fills[labels[pixel]];
    const now = truth[pixel] - levels[pixel];
    losses[labels[pixel]] += then * then - now * now;
  }
  for (let pixel = 0; pixel < labels.length; pixel++) {
    const part = labels[pixel];
    if (heirs[part] >= 0 && losses[part] < lambda * (BITS_A_PART + BITS_A_CRACK * rims[part]))
      levels[pixel] = fills[part];
  }
  return Int32Array.from(new Set(cut)).sort();
}

/** Moves short stretches of each edge by a pixel, where the bits saved are worth the error. */
function straighten(
  { width, height, data: truth }: Levels,
  levels: Float32Array,
  pixels: Int32Array,
  step: number,
  lambda: number,
): void {
  const isCut = (a: number, b: number): number => (Math.abs(levels[a] - levels[b]) < step ? 0 : 1);
  const cornerBits = (pixel: number): number =>
    CORNER_BITS[
      isCut(pixel, pixel - width) |
        (isCut(pixel, pixel - 1) << 1) |
        (isCut(pixel - 1, pixel - width - 1) << 2) |
        (isCut(pixel - width, pixel - width - 1) << 3)
    ];
  function stripBits(first: number, along: number, length: number): number {
    let bits = 0;
    for (let at = 0, pixel = first; at <= length; at++, pixel += along)
      bits += cornerBits(pixel) + cornerBits(pixel + width + 1 - along);
    return bits;
  }
  const kept = new Float32Array(LONGEST_STRIP);
  function tryStrips(first: number, along: number, across: number): void {
    for (let length = 1, loss = 0; length <= LONGEST_STRIP; length++) {
      const last = first + (length - 1) * along;
      if (!isCut(last, last + across)) return;
      const then = truth[last] - levels[last + across];
      const now = truth[last] - levels[last];
      loss += then * then - now * now;
      if (loss > lambda * 4 * FORK) return;
      const before = stripBits(first, along, length);
      for (let at = 0, pixel = first; at < length; at++, pixel += along) {
        kept[at] = levels[pixel];
        levels[pixel] = levels[pixel + across];
      }
      if (loss < lambda * (before - stripBits(first, along, length))) return;
      for (let at = 0; at < length; at++) levels[first + at * along] = kept[at];
    }
  }
  for (const pixel of pixels) {
    const x = pixel % width;
    const y = Math.floor(pixel / width);
    if (x === 0 || y === 0 || x >= width - LONGEST_STRIP || y >= height - LONGEST_STRIP) continue;
    for (const across of [-width, width, -1, 1]) tryStrips(pixel, width + 1 - Math.abs(across), across);
  }
}

/** The map without the specks and jags whose edges, of `step` or more, cost more than `lambda` times their bits are worth. Free edges stay put. */
export function simplifyEdges(map: Levels, step: number, lambda: number, free: CrackMap): Levels {
  const levels = new Float32Array(map.data);
  const besideSteps = dropSmallParts(map, levels, step, lambda);
  for (let round = 0; round < ROUNDS; round++) straighten(map, levels, besideSteps, step, lambda);
  for (const corner of free.corners) {
    const x = free.xOf(corner);
    const y = free.yOf(corner);
    for (let row = Math.max(0, y - ROUNDS); row < Math.min(map.height, y + ROUNDS); row++) {
      for (let column = Math.max(0, x - ROUNDS); column < Math.min(map.width, x + ROUNDS); column++)
        levels[row * map.width + column] = map.data[row * map.width + column];
    }
  }
  return { width: map.width, height: map.height, data: levels };
}
