import type { Trail } from '../mixed/trail';
import type { UnrolledOutlines } from './unrolled-outlines';

/** The band holds this many cracks on each side of its middle. */
const REACH = 4;
const BAND = 2 * REACH + 1;
/** Beside 1 for keeping pace: the weights of standing still or going two cracks on, of going three, and of a jump. */
const SLIP = 0.05;
const LONG_SLIP = 0.02;
const JUMP = 0.002;
/** What is left of a weight when the headings differ. */
const MISMATCH = 0.1;
const OFFSET_RATE = 0.1;
/** While the fit is under this, a better place is sought every so many steps, within this many pixels. */
const GOOD_FIT = 0.85;
const SEARCH_EVERY = 8;
const SEARCH_RADIUS = 20;
/** A place is judged by its chords over these numbers of steps. */
const CHORDS = Int32Array.of(2, 5, 10, 18);
/** In quarters of a pixel of difference between chords: how much better a new place must be. */
const LEAST_GAIN = 6;
/** After a search, the weight of each crack of the band beside 1 for its middle. */
const DOUBT = 0.1;

/**
 * Follows where on an earlier frame the outline being coded has got to. Like `Aligner`, it is the forward algorithm of a
 * hidden Markov model, but over a short band of neighbouring cracks, which a search moves when it has lost the way.
 */
export class BandAligner {
  /** Heading -> the share of the band's weight that goes that way next. */
  readonly votes = new Float64Array(4);
  /** The likeliest crack, or -1. */
  best = -1;
  /** From 0 to 1: how well recent steps have matched. */
  fit = 0;
  /** The earlier frame's place less ours, smoothed. */
  offsetX = 0;
  offsetY = 0;

  /** With two zeros before the band and one after it. */
  private readonly weights = new Float64Array(BAND + 3);
  /** With one zero on each side. */
  private readonly updated = new Float64Array(BAND + 2);
  private middle = 0;
  private steps = 0;

  constructor(readonly earlier: UnrolledOutlines) {}

  /** The offset is kept, as a subject's parts move much alike. */
  startOutline(): void {
    this.best = -1;
    this.fit = this.steps = 0;
  }

  /** The trail has just gone one crack further. */
  step(trail: Trail): void {
    if (this.best >= 0) this.advance(trail);
    if (++this.steps % SEARCH_EVERY === 2 && this.fit < GOOD_FIT) this.search(trail);
  }

  private advance({ x, y, heading }: Trail): void {
    const { earlier, weights, updated } = this;
    const headings = earlier.heading;
    this.fit += (this.votes[heading] - this.fit) / 8;
    const first = this.middle + 1 - REACH;
    let heaviest = 0;
    let best = 0;
    for (let at = 0; at < BAND; at++) {
      const arriving =
        weights[at + 2] + SLIP * (weights[at + 3] + weights[at + 1]) + LONG_SLIP * weights[at] + JUMP;
      const weight = headings[first + at] === heading ? arriving : MISMATCH * arriving;
      updated[at + 1] = weight;
      if (weight <= heaviest) continue;
      heaviest = weight;
      best = at;
    }
    const shift = Math.sign(best - REACH);
    for (let at = 0; at < BAND; at++) weights[at + 2] = updated[at + 1 + shift];
    this.middle = earlier.original[first + REACH + shift];
    this.best = earlier.original[first + best];
    this.offsetX += (earlier.x[this.best] - x - this.offsetX) * OFFSET_RATE;
    this.offsetY += (earlier.y[this.best] - y - this.offsetY) * OFFSET_RATE;
    this.vote();
  }

  private vote(): void {
    const { weights, votes } = this;
    const headings = this.earlier.heading;
    const firstNext = this.middle + 1 - REACH;
    let total = 0;
    for (let at = 0; at < BAND; at++) total += weights[at + 2];
    const scale = 1 / total;
    votes[0] = votes[1] = votes[2] = votes[3] = 0;
    for (let at = 0; at < BAND; at++) votes[headings[firstNext + at]] += weights[at + 2] *= scale;
  }

  private costOf(crack: number, trail: Trail, expectedX: number, expectedY: number): number {
    const { x, y } = this.earlier;
    let cost = Math.abs(x[crack] - expectedX) + Math.abs(y[crack] - expectedY);
    for (let at = 0; at < CHORDS.length && CHORDS[at] <= this.steps; at++) {
      const back = CHORDS[at];
      const apartX = x[crack] - x[crack - back] - trail.x + trail.xAgo(back);
      const apartY = y[crack] - y[crack - back] - trail.y + trail.yAgo(back);
      cost += 4 * (Math.abs(apartX) + Math.abs(apartY));
    }
    return cost;
  }

  private search(trail: Trail): void {
    const { earlier } = this;
    const x = Math.round(trail.x + this.offsetX);
    const y = Math.round(trail.y + this.offsetY);
    const left = earlier.cellOf(x - SEARCH_RADIUS, false);
    const right = earlier.cellOf(x + SEARCH_RADIUS, false);
    const bottom = earlier.cellOf(y + SEARCH_RADIUS, true);
    let least = this.best < 0 ? 1 << 29 : this.costOf(this.best, trail, x, y) - LEAST_GAIN;
    let found = -1;
    for (let row = earlier.cellOf(y - SEARCH_RADIUS, true); row <= bottom; row++) {
      const end = earlier.startOf(trail.heading, row, right + 1);
      for (let at = earlier.startOf(trail.heading, row, left); at < end; at++) {
        const crack = earlier.byCell[at];
        // Distance alone rules most out.
        if (Math.abs(earlier.x[crack] - x) + Math.abs(earlier.y[crack] - y) >= least) continue;
        const cost = this.costOf(crack, trail, x, y);
        if (cost >= least) continue;
        least = cost;
        found = crack;
      }
    }
    if (found < 0) return;
    this.best = this.middle = found;
    this.offsetX = earlier.x[found] - trail.x;
    this.offsetY = earlier.y[found] - trail.y;
    for (let at = 0; at < BAND; at++) this.weights[at + 2] = at === REACH ? 1 : DOUBT;
    this.vote();
  }
}
