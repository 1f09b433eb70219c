import { STEP_X, STEP_Y } from '../../../contour/outline';
import { MAX_CRACK_COST, type CrackCosts } from './crack-costs';

/** A scissors segment stays this near its first point, along either axis. */
const SCISSORS_REACH = 63;
const SIDE_BITS = 7;
const NODES = 1 << (2 * SIDE_BITS);
const NODE_STEP = Int32Array.from(STEP_X, (x, heading) => x + (STEP_Y[heading] << SIDE_BITS));
const BUCKETS = MAX_CRACK_COST + 1;

/**
 * The cheapest paths (Eq. 11) from one control point, grown only as far as is asked: Dijkstra's algorithm on a
 * ring of buckets. Of equal ways into a corner the lowest heading wins, so the order of the search never shows.
 */
export class PathTree {
  private readonly totals = new Int32Array(NODES);
  private readonly arrivals = new Uint8Array(NODES);
  /** Corner -> the tree that last reached it, which saves clearing the others. */
  private readonly owners = new Int32Array(NODES);
  /** Each bucket is a linked list of entries. */
  private readonly heads = new Int32Array(BUCKETS);
  private readonly links = new Int32Array(4 * NODES);
  private readonly queued = new Int32Array(4 * NODES);
  private entries = 0;
  private tree = 0;
  /** All corners cheaper than this have been spread from. */
  private front = 0;
  private left = 0;
  private top = 0;

  constructor(readonly costs: CrackCosts) {}

  plant(x: number, y: number): void {
    this.left = x - SCISSORS_REACH;
    this.top = y - SCISSORS_REACH;
    this.costs.refresh();
    this.tree++;
    this.entries = this.front = 0;
    this.heads.fill(-1);
    this.offer(this.nodeAt(x, y), 0, 0);
  }

  reaches(x: number, y: number): boolean {
    const { left, top } = this;
    const { width, height } = this.costs.size;
    return (
      x >= 0 &&
      y >= 0 &&
      x <= width &&
      y <= height &&
      x >= left &&
      y >= top &&
      x <= left + 2 * SCISSORS_REACH &&
      y <= top + 2 * SCISSORS_REACH
    );
  }

  /** The last heading of the path to a corner in reach, other than the first. */
  arrivalAt(x: number, y: number): number {
    const node = this.nodeAt(x, y);
    while (this.owners[node] !== this.tree || this.totals[node] > this.front) this.advance();
    return this.arrivals[node];
  }

  pathTo(x: number, y: number): number[] {
    this.arrivalAt(x, y);
    const steps: number[] = [];
    for (let node = this.nodeAt(x, y); this.totals[node] > 0; node -= NODE_STEP[this.arrivals[node]])
      steps.push(this.arrivals[node]);
    return steps.reverse();
  }

  private nodeAt(x: number, y: number): number {
    return ((y - this.top) << SIDE_BITS) + x - this.left;
  }

  private advance(): void {
    const { front, heads, links, queued, totals, owners, tree, costs } = this;
    for (let entry = heads[front % BUCKETS]; entry >= 0; entry = links[entry]) {
      const node = queued[entry];
      if (totals[node] !== front) continue;
      const x = this.left + (node & ((1 << SIDE_BITS) - 1));
      const y = this.top + (node >> SIDE_BITS);
      for (let heading = 0; heading < 4; heading++) {
        const next = node + NODE_STEP[heading];
        if (!this.reaches(x + STEP_X[heading], y + STEP_Y[heading])) continue;
        if (owners[next] !== tree || totals[next] > front)
          this.offer(next, front + costs.at(x, y, heading), heading);
      }
    }
    heads[this.front++ % BUCKETS] = -1;
  }

  private offer(node: number, total: number, heading: number): void {
    const { totals, arrivals, heads } = this;
    if (this.owners[node] === this.tree && total >= totals[node]) {
      if (total === totals[node] && heading < arrivals[node]) arrivals[node] = heading;
      return;
    }
    this.owners[node] = this.tree;
    totals[node] = total;
    arrivals[node] = heading;
    this.queued[this.entries] = node;
    this.links[this.entries] = heads[total % BUCKETS];
    heads[total % BUCKETS] = this.entries++;
  }
}
