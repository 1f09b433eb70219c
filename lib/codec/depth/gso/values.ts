import { DamagedError } from '../../../errors';
import { NumberModel } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';

/** A known level beside a region -> how many cracks they share. */
export type RegionNeighbours = Map<number, number>;

/** Levels this near the commonest are one cluster with it. */
const CLUSTER_REACH = 8;

/** The means of the two weightiest clusters of neighbours. */
function centresOf(neighbours: RegionNeighbours): number[] {
  const centres: number[] = [];
  for (
    let rest = [...neighbours].sort((a, b) => b[1] - a[1] || a[0] - b[0]);
    rest.length > 0 && centres.length < 2;
  ) {
    const [[commonest]] = rest;
    const cluster = rest.filter(([level]) => Math.abs(level - commonest) <= CLUSTER_REACH);
    const cracks = cluster.reduce((sum, [, count]) => sum + count, 0);
    centres.push(Math.round(cluster.reduce((sum, [level, count]) => sum + level * count, 0) / cracks));
    rest = rest.filter((entry) => !cluster.includes(entry));
  }
  return centres;
}

/** Codes a region's level by its place in the list ζ: the levels in order of nearness to its neighbours' centres. */
export class ValueCoder {
  private readonly places = Array.from({ length: 3 * 3 * 3 }, () => new NumberModel());
  /** Level -> the last list that it was in. */
  private readonly listed: Int32Array;
  private lists = 0;

  constructor(
    private readonly coder: BitCoder,
    private readonly peak: number,
  ) {
    this.listed = new Int32Array(peak + 1);
  }

  /** Across a contour the levels differ, so CCV leaves the neighbours' own out. Across a line they need not. */
  code(neighbours: RegionNeighbours, area: number, isUnlikeThem: boolean, given?: number): number {
    const centres = centresOf(neighbours);
    const model =
      this.places[
        9 * centres.length + 3 * Math.min(neighbours.size >> 1, 2) + (area < 64 ? 0 : area < 512 ? 1 : 2)
      ];
    const wanted = given === undefined ? model.unsigned(this.coder, 0) : -1;
    const list = ++this.lists;
    if (isUnlikeThem) for (const level of neighbours.keys()) this.listed[level] = list;
    for (let turn = 0, place = 0; turn <= 2 * this.peak; turn++) {
      for (const centre of centres.length > 0 ? centres : [0]) {
        const level = centre + (turn & 1 ? (turn + 1) / 2 : -turn / 2);
        if (level < 0 || level > this.peak || this.listed[level] === list) continue;
        if (level === given) model.unsigned(this.coder, place);
        if (level === given || place++ === wanted) return level;
        this.listed[level] = list;
      }
    }
    throw new DamagedError("a region's level is out of range");
  }
}

export function addNeighbour(neighbours: RegionNeighbours, level: number, cracks = 1): void {
  neighbours.set(level, (neighbours.get(level) ?? 0) + cracks);
}
