import FlatQueue from 'flatqueue';
import { EAST, SOUTH, type Outline } from '../../../contour/outline';
import type { Levels } from '../map';
import { CrackMap, DEGREE } from './crack-map';
import { jumpAt } from './jump';

/** What an encoder and a decoder both know of a frame beforehand. */
export interface Setting {
  /** Edges that need no coding. */
  readonly free?: readonly Outline[];
  /** Whether a pixel's depth matters. It changes only across free edges. */
  readonly matters?: (pixel: number) => boolean;
}

export interface EdgeSearch extends Pick<Setting, 'matters'> {
  readonly free: CrackMap;
  /** The height of a step that just pays for its crack. */
  readonly step: number;
  /** How many cracks that pay nothing may be spent to close a gap. */
  readonly gap: number;
}

/** In cracks' costs: the most that one crack can gain, and what a chain's start or loose end costs. */
const MOST_GAIN = 8;
const END_COST = 16;
const LEAST_COST = 0.2;

class EdgeFinder {
  readonly cracks: CrackMap;

  constructor(
    private readonly map: Levels,
    private readonly search: EdgeSearch,
  ) {
    this.cracks = search.free.copy();
  }

  markSteps(): void {
    const { cracks } = this;
    const { width, height, data } = this.map;
    const { step, matters = () => true } = this.search;
    const mark = (corner: number, heading: number): unknown =>
      this.gainOf(corner, heading) >= 0 && cracks.add(corner, heading);
    for (let y = 0, pixel = 0; y < height; y++) {
      for (let x = 0; x < width; x++, pixel++) {
        if (x > 0 && Math.abs(data[pixel] - data[pixel - 1]) >= step && matters(pixel))
          mark(cracks.cornerAt(x, y), SOUTH);
        if (y > 0 && Math.abs(data[pixel] - data[pixel - width]) >= step && matters(pixel))
          mark(cracks.cornerAt(x, y), EAST);
      }
    }
  }

  /** Takes away each chain that hangs loose and gains less than `least` for each loose end. */
  dropLooseChains(least: number): void {
    const { cracks } = this;
    for (const end of cracks.corners) {
      if (!this.isLoose(end)) continue;
      const { path, gain, last } = this.chainFrom(end);
      if (gain < least * (this.isLoose(last) ? 2 : 1))
        for (const crack of path)
          if (!this.search.free.has(crack >> 2, crack & 3)) cracks.remove(crack >> 2, crack & 3);
    }
  }

  /** A gap lets the two sides of an edge run into each other, which costs far more than its few cracks. */
  closeGaps(): void {
    for (const end of [...this.cracks.corners])
      if (this.isLoose(end))
        this.bridgeFrom(end, Math.min(this.search.gap, 2 + this.chainFrom(end).gain * 0.5));
  }

  /** How much better than paying for itself a crack does. */
  private gainOf(corner: number, heading: number): number {
    const { cracks } = this;
    const from = heading < 2 ? corner : corner + cracks.step[heading];
    return Math.min(
      jumpAt(this.map, cracks.xOf(from), cracks.yOf(from), (heading & 1) === 1) / this.search.step - 1,
      MOST_GAIN,
    );
  }

  private isOnBorder(corner: number): boolean {
    return this.cracks.innerFrom(this.cracks.xOf(corner), this.cracks.yOf(corner)) !== 15;
  }

  private isLoose(corner: number): boolean {
    return DEGREE[this.cracks.data[corner]] === 1 && !this.isOnBorder(corner);
  }

  /** From a loose end to the next fork or end. Each crack is its first corner times 4, plus its heading. */
  private chainFrom(end: number): { path: number[]; gain: number; last: number } {
    const { data, step } = this.cracks;
    const path: number[] = [];
    let last = end;
    let ways = data[end];
    let gain = 0;
    while (DEGREE[ways] === 1) {
      const heading = 31 - Math.clz32(ways);
      path.push(4 * last + heading);
      gain += this.gainOf(last, heading);
      last += step[heading];
      ways = data[last] & ~(1 << (heading ^ 2));
    }
    return { path, gain, last };
  }

  /** The corners within so many cracks along the edges. */
  private kinOf(end: number, reach: number): Set<number> {
    const { cracks } = this;
    const kin = new Set([end]);
    for (let front = [end], distance = 0; distance < reach && front.length > 0; distance++) {
      const next: number[] = [];
      for (const corner of front) {
        for (let heading = 0; heading < 4; heading++) {
          const other = corner + cracks.step[heading];
          if (cracks.has(corner, heading) && !kin.has(other)) next.push((kin.add(other), other));
        }
      }
      front = next;
    }
    return kin;
  }

  /** The cheapest way, along what steps there are, to the border or to an edge that is not just round the corner. */
  private bridgeFrom(end: number, budget: number): void {
    const { cracks } = this;
    const kin = this.kinOf(end, 3 * budget);
    const arrivals = new Map<number, number>();
    const queue = new FlatQueue<number>();
    for (let corner = end, cost = 0; ;) {
      for (let heading = 0; heading < 4; heading++) {
        const other = corner + cracks.step[heading];
        if (kin.has(other) || arrivals.has(other) || !cracks.isInner(corner, heading)) continue;
        const total = cost + Math.max(LEAST_COST, -this.gainOf(corner, heading));
        if (total <= budget) queue.push(4 * other + heading, total);
      }
      while (queue.length > 0 && arrivals.has((queue.peek() as number) >> 2)) queue.pop();
      if (queue.length === 0) return;
      cost = queue.peekValue() as number;
      const arrival = queue.pop() as number;
      arrivals.set((corner = arrival >> 2), arrival & 3);
      if (cracks.data[corner] === 0 && !this.isOnBorder(corner)) continue;
      for (
        let back = arrivals.get(corner);
        back !== undefined;
        back = arrivals.get((corner -= cracks.step[back]))
      )
        cracks.add(corner, back ^ 2);
      return;
    }
  }
}

/** The cracks worth coding as edges, with the free ones. */
export function findEdges(map: Levels, search: EdgeSearch): CrackMap {
  const finder = new EdgeFinder(map, search);
  finder.markSteps();
  finder.dropLooseChains(0.5);
  finder.closeGaps();
  finder.dropLooseChains(END_COST);
  return finder.cracks;
}
