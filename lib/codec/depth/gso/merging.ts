import FlatQueue from 'flatqueue';
import { CrackMap } from '../cracks/crack-map';
import { areasOf, contoursOf, meansOf, paintRegions, type Regions } from '../regions';
import type { DepthMap } from '../map';
import { UnionFind } from '../union-find';

/** Schiopu's C1 and C2: the bits of a link of contour, and of a region's value. */
export const LINK_BITS = 1.5;
export const VALUE_BITS = 8;

/** The squared error of the rounded mean, less the sum of squares, which cancels in every difference. */
export function errorTerm(area: number, sum: number): number {
  const level = Math.round(sum / area);
  return level * (area * level - 2 * sum);
}

/** A point of the rate-distortion curve. */
export interface CurvePoint {
  readonly error: number;
  /** By Eq. 1. */
  readonly bits: number;
  /** The steepest that any merge up to here has been (Eq. 3). */
  readonly slope: number;
}

/**
 * GSOm: merges the constant regions of a map, always at the least slope, down to one. That single pass gives the whole
 * curve. The paper merges in batches to save time. Here a queue is kept, and a pair is priced again when its turn comes.
 */
export class Merging {
  /** After no merge, one, and so on. */
  readonly curve: CurvePoint[] = [];
  private readonly atoms: Regions;
  private readonly pairs: number[] = [];

  constructor(private readonly map: DepthMap) {
    const { labels, count } = (this.atoms = CrackMap.between(map.data, map).regions());
    const areas = areasOf(this.atoms);
    const contours = contoursOf(this.atoms, map);
    const sums = new Float64Array(count);
    for (let pixel = 0; pixel < labels.length; pixel++) sums[labels[pixel]] += map.data[pixel];
    let bits = VALUE_BITS * count;
    const lengthen = (a: number, b: number, links: number): void => {
      const length = (contours[a].get(b) ?? 0) + links;
      contours[a].set(b, length);
      contours[b].set(a, length);
    };
    const lossOf = (a: number, b: number): number =>
      errorTerm(areas[a] + areas[b], sums[a] + sums[b]) -
      errorTerm(areas[a], sums[a]) -
      errorTerm(areas[b], sums[b]);
    const savingOf = (a: number, b: number): number => LINK_BITS * (contours[a].get(b) ?? 0) + VALUE_BITS;
    const queue = new FlatQueue<number>();
    const offer = (a: number, b: number): void => queue.push(a * count + b, lossOf(a, b) / savingOf(a, b));
    contours.forEach((others, a) =>
      others.forEach((length, b) => {
        if (a > b) return;
        bits += LINK_BITS * length;
        offer(a, b);
      }),
    );

    let error = 0;
    let slope = 0;
    this.curve.push({ error, bits, slope });
    for (let pair = queue.pop(); pair !== undefined; pair = queue.pop()) {
      let kept = Math.floor(pair / count);
      let gone = pair % count;
      if (!contours[kept].has(gone)) continue;
      const loss = lossOf(kept, gone);
      const saving = savingOf(kept, gone);
      if (loss / saving > (queue.peekValue() ?? Infinity)) {
        offer(kept, gone);
        continue;
      }
      if (contours[kept].size < contours[gone].size) [kept, gone] = [gone, kept];
      areas[kept] += areas[gone];
      sums[kept] += sums[gone];
      for (const [other, length] of contours[gone]) {
        contours[other].delete(gone);
        if (other !== kept) lengthen(kept, other, length);
      }
      // A region with very many neighbours hardly changes, so only the contours that it has gained are priced again.
      for (const other of (contours[kept].size < 64 ? contours[kept] : contours[gone]).keys())
        if (other !== kept) offer(kept, other);
      contours[gone].clear();
      this.pairs.push(kept, gone);
      this.curve.push({
        error: (error += loss),
        bits: (bits -= saving),
        slope: (slope = Math.max(slope, loss / saving)),
      });
    }
  }

  /** The map after so many merges, each region at its rounded mean. */
  mapAfter(merges: number): DepthMap {
    const { map, atoms, pairs } = this;
    const sets = new UnionFind(atoms.count);
    for (let at = 0; at < 2 * merges; at += 2) sets.join(pairs[at], pairs[at + 1]);
    const { labels, count } = sets.numbered();
    const regions = { count, labels: atoms.labels.map((atom) => labels[atom]) };
    return paintRegions(regions, meansOf(regions, map), map);
  }
}

/**
 * Section II-A: column by column, a pixel takes the level of three of its four neighbours if that is within `reach`.
 * It stops once the squared error that it has added would pass `mostError`.
 */
export function nudgeContours(map: DepthMap, reach: number, mostError = Infinity): DepthMap {
  const { width, height } = map;
  const data = map.data.slice();
  for (let x = 1, error = 0; x < width - 1; x++) {
    for (let pixel = width + x; pixel < width * (height - 1); pixel += width) {
      const left = data[pixel - 1];
      const right = data[pixel + 1];
      const level = left === right || left === data[pixel - width] ? left : right;
      const gap = level - data[pixel];
      if (gap === 0 || Math.abs(gap) > reach) continue;
      if (
        Number(left === level) +
          Number(right === level) +
          Number(data[pixel - width] === level) +
          Number(data[pixel + width] === level) <
        3
      )
        continue;
      if ((error += gap * gap) > mostError) return { width, height, data };
      data[pixel] = level;
    }
  }
  return { width, height, data };
}
