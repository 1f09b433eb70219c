import { wholeBox, type Size } from './geometry';
import { createMask, forEachRun, type Mask } from './mask';

/** Pixels are counted row by row. `end` is one past the last. */
interface Run {
  readonly start: number;
  readonly end: number;
}

/** A connected component of a mask. */
export interface Part {
  readonly runs: readonly Run[];
  readonly area: number;
}

/** The parts that are joined side to side, in the order of their first pixels. Runs are joined by union-find. */
export function partsOf(mask: Mask): Part[] {
  const { width } = mask;
  const runs: Run[] = [];
  const parents: number[] = [];
  function rootOf(run: number): number {
    let root = run;
    while (parents[root] !== root) root = parents[root] = parents[parents[root]];
    return root;
  }
  let firstAbove = 0;
  forEachRun(mask, wholeBox(mask), (y, left, right) => {
    const start = y * width + left;
    const end = y * width + right;
    const own = runs.push({ start, end }) - 1;
    parents.push(own);
    while (runs[firstAbove].end <= start - width) firstAbove++;
    for (let above = firstAbove; runs[above].start < end - width; above++)
      parents[rootOf(own)] = rootOf(above);
  });
  const parts = new Map<number, { runs: Run[]; area: number }>();
  runs.forEach((run, index) => {
    const part = parts.get(rootOf(index)) ?? { runs: [], area: 0 };
    part.runs.push(run);
    part.area += run.end - run.start;
    parts.set(rootOf(index), part);
  });
  return [...parts.values()];
}

export function maskOfParts(size: Size, parts: readonly Part[]): Mask {
  const mask = createMask(size);
  for (const { runs } of parts) for (const { start, end } of runs) mask.data.fill(1, start, end);
  return mask;
}

export function hasPixel({ runs }: Part, isWanted: (pixel: number) => boolean): boolean {
  for (const { start, end } of runs) {
    for (let pixel = start; pixel < end; pixel++) if (isWanted(pixel)) return true;
  }
  return false;
}

/** The parts of `mask` that hold a pixel for which `isSeed` is true. */
export function partsTouching(mask: Mask, isSeed: (pixel: number) => boolean): Mask {
  return maskOfParts(
    mask,
    partsOf(mask).filter((part) => hasPixel(part, isSeed)),
  );
}
