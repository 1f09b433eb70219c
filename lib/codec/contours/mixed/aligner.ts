import type { Reference } from './reference';

/** The probabilities of where the reference is after our next step: 0, 1, 2 or 3 cracks further on. */
const ADVANCE = Float64Array.of(0.05, 1, 0.05, 0.03);
/** What is left of a match's weight when the headings differ. */
const MISMATCH = 0.06;
/** Matches lighter than this share of them all are dropped. */
const CUT_OFF = 0.004;
/** New matches are sought this often, in steps, with this share of the weight. */
const SEED_EVERY = 6;
const SEED_WEIGHT = 0.004;
const NEAR_RADIUS = 8;
const LOST_RADIUS = 32;
const LOST_FIT = 0.3;
/** How strongly a match is held to the offset that recent ones had, and how quickly that follows. */
const OFFSET_PULL = 0.01;
const OFFSET_RATE = 0.15;

/**
 * Follows where on a reference frame's outlines the outline being coded has got to. It is the forward
 * algorithm of a hidden Markov model over the reference's cracks, pruned to the likely ones. It needs no side
 * information and no pairing of outlines, so parts may appear, split and merge.
 */
export class Aligner {
  /** Heading -> the weight of the matches that go that way next. They sum to 1, or to 0 while nothing matches. */
  readonly votes = new Float64Array(4);
  /** The likeliest crack, or -1. */
  best = -1;
  /** From 0 to 1: how well recent steps have matched. */
  fit = 0;
  /** The reference's place less ours, smoothed. */
  offsetX = 0;
  offsetY = 0;

  /** The first `live` of these are the matches. During a step, the first `found` candidates have a weight, by crack. */
  private readonly matches: Int32Array;
  private readonly matchWeights: Float64Array;
  private readonly candidates: Int32Array;
  private readonly weights: Float64Array;
  private live = 0;
  private found = 0;
  private steps = 0;

  constructor(readonly reference: Reference) {
    this.matches = new Int32Array(Math.ceil(1 / CUT_OFF));
    this.matchWeights = new Float64Array(this.matches.length);
    this.candidates = new Int32Array(reference.next.length);
    this.weights = new Float64Array(reference.next.length);
  }

  /** The offset is kept, as a subject's parts move much alike. */
  startOutline(): void {
    this.live = this.steps = this.fit = 0;
    this.votes.fill(0);
  }

  /** Our outline has just gone one crack along `heading`, and is now at (x, y). */
  step(x: number, y: number, heading: number): void {
    const { reference, matches, matchWeights, candidates, weights } = this;
    this.fit += (this.votes[heading] - this.fit) / 8;
    this.found = 0;
    for (let match = 0; match < this.live; match++) {
      for (
        let advance = 0, crack = matches[match];
        advance < ADVANCE.length;
        advance++, crack = reference.next[crack]
      ) {
        this.add(
          crack,
          matchWeights[match] * ADVANCE[advance] * (reference.heading[crack] === heading ? 1 : MISMATCH),
        );
      }
    }
    const expectedX = x + this.offsetX;
    const expectedY = y + this.offsetY;
    if (this.steps++ % SEED_EVERY === 0) this.seed(expectedX, expectedY, heading);
    let total = 0;
    for (let at = 0; at < this.found; at++) {
      const crack = candidates[at];
      total += weights[crack] /=
        1 + OFFSET_PULL * Math.min(reference.squaredDistance(crack, expectedX, expectedY), 25);
    }
    this.keepLikely(total);
    if (this.best < 0) return;
    this.offsetX += (reference.x[this.best] - expectedX) * OFFSET_RATE;
    this.offsetY += (reference.y[this.best] - expectedY) * OFFSET_RATE;
  }

  private add(crack: number, weight: number): void {
    if (this.weights[crack] === 0) this.candidates[this.found++] = crack;
    this.weights[crack] += weight;
  }

  private seed(x: number, y: number, heading: number): void {
    const { reference } = this;
    const radius = this.found === 0 || this.fit < LOST_FIT ? LOST_RADIUS : NEAR_RADIUS;
    reference.forEachNear(Math.round(x), Math.round(y), radius, heading, (crack) =>
      this.add(crack, SEED_WEIGHT / (1 + reference.squaredDistance(crack, x, y) / (2 * radius))),
    );
  }

  private keepLikely(total: number): void {
    const { reference, matches, matchWeights, candidates, weights, votes } = this;
    let live = 0;
    let heaviest = 0;
    this.best = -1;
    votes[0] = votes[1] = votes[2] = votes[3] = 0;
    for (let at = 0; at < this.found; at++) {
      const crack = candidates[at];
      const weight = weights[crack] / total;
      weights[crack] = 0;
      if (weight <= CUT_OFF) continue;
      matches[live] = crack;
      matchWeights[live++] = weight;
      votes[reference.heading[reference.next[crack]]] += weight;
      if (weight <= heaviest) continue;
      heaviest = weight;
      this.best = crack;
    }
    this.live = live;
  }
}
