import { clamp, NEIGHBOUR_X, NEIGHBOUR_Y, type Point } from '../image/geometry';
import type { EdgeFeatures } from './edge-features';
import { edgeQuality, type Training } from './edge-training';
import type { PixelPath } from './pixel-path';

/** Eq. 10's weights, as Mortensen and Barrett set them. */
const CROSSING_WEIGHT = 0.43;
const GRADIENT_WEIGHT = 0.43;
const DIRECTION_WEIGHT = 0.14;
/** Link costs are whole numbers up to about this, so that a ring of buckets can replace a heap. */
const COST_SCALE = 160;
const BUCKETS = 256;
/** Totals start at 1, so that fresh memory needs no filling. */
const UNREACHED = 0;

/** acos(n / 127) as a share of a half turn, at index n + 127. */
const turnShare = Float32Array.from({ length: 255 }, (_, at) => Math.acos(at / 127 - 1) / Math.PI);

function angleShare(scaledCosine: number): number {
  return turnShare[clamp((scaledCosine + 127.5) | 0, 0, 254)];
}

/** Zhang's Eq. 10 for the link from a pixel to its neighbour in `direction`. Always at least 1. */
export function linkCost(
  edges: EdgeFeatures,
  x: number,
  y: number,
  direction: number,
  training?: Training,
): number {
  const stepX = NEIGHBOUR_X[direction];
  const stepY = NEIGHBOUR_Y[direction];
  const from = edges.at(x, y);
  const to = edges.at(x + stepX, y + stepY);
  const perLength = direction & 1 ? Math.SQRT1_2 : 1;
  const leaving = (edges.alongX[from] * stepX + edges.alongY[from] * stepY) * perLength;
  const arriving = (edges.alongX[to] * stepX + edges.alongY[to] * stepY) * perLength;
  const bend = (2 / 3) * (angleShare(Math.abs(leaving)) + angleShare(leaving < 0 ? -arriving : arriving));
  const quality = edgeQuality(edges, x + stepX, y + stepY, arriving < 0 ? -1 : 1, training);
  const cost =
    CROSSING_WEIGHT * (1 - edges.onCrossing[to]) + GRADIENT_WEIGHT * (1 - quality) + DIRECTION_WEIGHT * bend;
  return 1 + ((cost * (direction & 1 ? Math.SQRT2 : 1) * COST_SCALE) | 0);
}

/**
 * The tree of cheapest paths (Eq. 11) from one anchor. It grows only as far as the pixels asked for,
 * so the first wire comes at once and most later ones are a look-up.
 */
export class LiveWire {
  /** Pixel -> cheapest total so far. */
  private readonly cost: Int32Array;
  /** Pixel -> direction of the last link on that path. */
  private readonly arrival: Uint8Array;
  /** Pixels waiting to be expanded, by cost modulo the ring's size (Dial's algorithm). */
  private readonly buckets: number[][] = Array.from({ length: BUCKETS }, () => []);
  /** Every pixel that costs no more than this has its final path. */
  private settledCost = 0;
  private anchor = -1;
  private training?: Training;
  /** The first and last pixel reached, between which the tree must be cleared. */
  private lowest = 0;
  private highest = 0;

  constructor(private readonly edges: EdgeFeatures) {
    this.cost = new Int32Array(edges.width * edges.height);
    this.arrival = new Uint8Array(this.cost.length);
  }

  /** Both ends are whole pixels inside the picture, and both are part of the path. */
  path(from: Point, to: Point, training?: Training): PixelPath {
    const { width } = this.edges;
    const anchor = from.y * width + from.x;
    if (
      anchor !== this.anchor ||
      training?.left !== this.training?.left ||
      training?.right !== this.training?.right
    )
      this.restart(anchor, training);
    const target = to.y * width + to.x;
    while (this.cost[target] === UNREACHED || this.cost[target] > this.settledCost) this.expandNextBucket();

    const path = [{ x: to.x, y: to.y }];
    for (let { x, y } = to; x !== from.x || y !== from.y;) {
      const direction = this.arrival[y * width + x];
      x -= NEIGHBOUR_X[direction];
      y -= NEIGHBOUR_Y[direction];
      path.push({ x, y });
    }
    return path.reverse();
  }

  private restart(anchor: number, training?: Training): void {
    const reach = this.edges.width + 1;
    this.cost.fill(UNREACHED, Math.max(0, this.lowest - reach), this.highest + reach + 1);
    this.anchor = this.lowest = this.highest = anchor;
    this.training = training;
    this.cost[anchor] = this.settledCost = 1;
    for (const bucket of this.buckets) bucket.length = 0;
    this.buckets[1].push(anchor);
  }

  private expandNextBucket(): void {
    const { cost, arrival, buckets, edges } = this;
    const level = this.settledCost++;
    const bucket = buckets[level % BUCKETS];
    for (const pixel of bucket) {
      if (cost[pixel] !== level) continue;
      this.lowest = Math.min(this.lowest, pixel);
      this.highest = Math.max(this.highest, pixel);
      const x = pixel % edges.width;
      const y = (pixel - x) / edges.width;
      for (let direction = 0; direction < 8; direction++) {
        const nextX = x + NEIGHBOUR_X[direction];
        const nextY = y + NEIGHBOUR_Y[direction];
        if (nextX < 0 || nextY < 0 || nextX >= edges.width || nextY >= edges.height) continue;
        const next = nextY * edges.width + nextX;
        const known = cost[next];
        if (known !== UNREACHED && known <= level) continue;
        const total = level + linkCost(edges, x, y, direction, this.training);
        if (known !== UNREACHED && total >= known) continue;
        cost[next] = total;
        arrival[next] = direction;
        buckets[total % BUCKETS].push(next);
      }
    }
    bucket.length = 0;
  }
}
