import type { Box, Size } from '../../../image/geometry';
import { exactLog } from '../../entropy/exact-math';
import { boxesOf, type Regions } from '../regions';
import type { DepthMap } from '../map';
import { errorTerm } from './merging';

/** Schiopu's C3: the bits of a split, but for its place. */
const SPLIT_BITS = 8;
/** A split that does not pay may open the way to ones that do, so the search goes on to this share of the slope. */
const LOOK_AHEAD = 0.25;
export const MOST_SPLITS_DEEP = 200;

/** The pixels of one of a template's regions that lie in a box, which is tight around them. */
export interface SplitPart {
  readonly region: number;
  readonly box: Box;
}

interface Split {
  readonly isVertical: boolean;
  /** The columns or rows that go to the first half. */
  readonly share: number;
  readonly halves: readonly [Plan, Plan];
}

export interface Plan {
  readonly level: number;
  readonly split?: Split;
  /** Squared error, less the sum of squares, plus λ times the bits. */
  readonly cost: number;
}

export function wholeParts(regions: Regions, size: Size): SplitPart[] {
  return boxesOf(regions, size).map((box, region) => ({ region, box }));
}

export function halvesOf(
  { region, box }: SplitPart,
  isVertical: boolean,
  share: number,
  labels: Int32Array,
  stride: number,
): SplitPart[] {
  const holds = (first: number, step: number, count: number): boolean => {
    for (let at = 0; at < count; at++) if (labels[first + at * step] === region) return true;
    return false;
  };
  const loose = isVertical
    ? [
        { ...box, width: share },
        { ...box, left: box.left + share, width: box.width - share },
      ]
    : [
        { ...box, height: share },
        { ...box, top: box.top + share, height: box.height - share },
      ];
  return loose.map(({ left, top, width, height }) => {
    for (; !holds(top * stride + left, 1, width); height--) top++;
    while (!holds((top + height - 1) * stride + left, 1, width)) height--;
    for (; !holds(top * stride + left, stride, height); width--) left++;
    while (!holds(top * stride + left + width - 1, stride, height)) width--;
    return { region, box: { left, top, width, height } };
  });
}

interface Node {
  readonly part: SplitPart;
  readonly level: number;
  readonly error: number;
  /** Its steepest split, if it has any. */
  readonly best?: { isVertical: boolean; share: number; slope: number; bits: number };
  children?: Node[];
}

/** GSOs: splits a template's regions by straight lines, each at its steepest slope. The trees are kept, so they serve every λ. */
export class Splitting {
  private readonly roots: Node[];

  constructor(
    private readonly map: DepthMap,
    private readonly regions: Regions,
  ) {
    this.roots = wholeParts(regions, map).map((part) => this.nodeOf(part));
  }

  plansAt(lambda: number): Plan[] {
    return this.roots.map((root) => this.planOf(root, lambda, 0));
  }

  private planOf(node: Node, lambda: number, depth: number): Plan {
    const { part, level, error, best } = node;
    if (!best || best.slope <= LOOK_AHEAD * lambda || depth === MOST_SPLITS_DEEP)
      return { level, cost: error };
    const { isVertical, share } = best;
    node.children ??= halvesOf(part, isVertical, share, this.regions.labels, this.map.width).map((half) =>
      this.nodeOf(half),
    );
    const [first, second] = node.children.map((child) => this.planOf(child, lambda, depth + 1));
    const cost = first.cost + second.cost + lambda * best.bits;
    return cost < error
      ? { level, cost, split: { isVertical, share, halves: [first, second] } }
      : { level, cost: error };
  }

  private nodeOf(part: SplitPart): Node {
    const { region, box } = part;
    const { width: stride, data } = this.map;
    const { labels } = this.regions;
    const [columnAreas, columnSums, rowAreas, rowSums] = [box.width, box.width, box.height, box.height].map(
      (length) => new Float64Array(length),
    );
    let area = 0;
    let sum = 0;
    for (let y = 0; y < box.height; y++) {
      for (let x = 0, pixel = (box.top + y) * stride + box.left; x < box.width; x++, pixel++) {
        if (labels[pixel] !== region) continue;
        columnAreas[x]++;
        columnSums[x] += data[pixel];
        rowAreas[y]++;
        rowSums[y] += data[pixel];
      }
      area += rowAreas[y];
      sum += rowSums[y];
    }
    const error = errorTerm(area, sum);
    let best: Node['best'];
    for (const [areas, sums] of [
      [columnAreas, columnSums],
      [rowAreas, rowSums],
    ]) {
      const bits = SPLIT_BITS + exactLog(Math.max(areas.length - 1, 1)) / Math.LN2;
      for (let share = 1, firstArea = 0, firstSum = 0; share < areas.length; share++) {
        firstArea += areas[share - 1];
        firstSum += sums[share - 1];
        const slope =
          (error - errorTerm(firstArea, firstSum) - errorTerm(area - firstArea, sum - firstSum)) / bits;
        if (slope > (best?.slope ?? 0)) best = { isVertical: areas === columnAreas, share, slope, bits };
      }
    }
    return { part, level: Math.round(sum / area), error, best };
  }
}
