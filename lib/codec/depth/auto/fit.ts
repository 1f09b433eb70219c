import { exactLog } from '../../entropy/exact-math';
import type { Levels } from '../map';
import { gather, quadrantOf, subdivide, SUBDIVISION, type Basis, type Layer } from './basis';
import { cornerLevels } from './surface';

/** About what a weight costs, by its size or its change. */
const WEIGHT_BITS = Float64Array.from({ length: 4096 }, (_, size) =>
  size === 0 ? 0 : 5 + (2 * exactLog(size)) / Math.LN2,
);
/** And on top of that, where none beside it has changed. */
const ALONE_BITS = 2;
/** And where the frame before had one: to keep it, or to drop it. */
const KEEP_BITS = 0.6;
const DROP_BITS = 3;

function bitsOf(weight: number, carried: number, isAlone = false): number {
  if (carried !== 0 && weight === carried) return KEEP_BITS;
  if (carried !== 0 && weight === 0) return DROP_BITS;
  if (weight === carried) return 0;
  return (
    WEIGHT_BITS[Math.min(Math.abs(weight - carried), WEIGHT_BITS.length - 1)] + (isAlone ? ALONE_BITS : 0)
  );
}

/** A layer's least-squares problem, piece by piece. */
interface Equations {
  /** Piece × 16 -> the inner products of its four corners' functions. */
  readonly grams: Float64Array;
  /** Piece × 4 + corner -> the inner product of that function with what is still to be explained. */
  readonly pulls: Float64Array;
  /** The change at each corner since the finer layers last heard of it. */
  readonly changes: Float64Array;
  /** The corners of node n are `corners[starts[n]]` up to `corners[starts[n + 1]]`. */
  readonly starts: Int32Array;
  readonly corners: Int32Array;
}

function createEquations({ count, nodes, scales }: Layer): Equations {
  const starts = new Int32Array(scales.length + 2);
  for (let corner = 0; corner < nodes.length; corner++) starts[nodes[corner] + 2]++;
  for (let node = 2; node < starts.length; node++) starts[node] += starts[node - 1];
  const corners = new Int32Array(nodes.length);
  for (let corner = 0; corner < nodes.length; corner++) corners[starts[nodes[corner] + 1]++] = corner;
  return {
    grams: new Float64Array(16 * count),
    pulls: new Float64Array(4 * count),
    changes: new Float64Array(4 * count),
    starts,
    corners,
  };
}

function gatherGrams(layer: Layer, grams: Float64Array, above: Float64Array): void {
  const half = new Float64Array(16);
  for (let piece = 0; piece < layer.count; piece++) {
    const from = 16 * piece;
    const to = 16 * layer.parents[piece];
    const table = 16 * quadrantOf(layer, piece);
    for (let at = 0; at < 16; at++) {
      let sum = 0;
      for (let k = 0; k < 4; k++) sum += grams[from + (at & 12) + k] * SUBDIVISION[table + 4 * k + (at & 3)];
      half[at] = sum;
    }
    for (let at = 0; at < 16; at++) {
      let sum = 0;
      for (let k = 0; k < 4; k++) sum += SUBDIVISION[table + 4 * k + (at >> 2)] * half[4 * k + (at & 3)];
      above[to + at] += sum;
    }
  }
}

export interface FitTerms {
  readonly step: number;
  /** The squared error that a bit is worth. */
  readonly lambda: number;
  readonly sweeps: number;
  /** The weights that the frame before suggests. */
  readonly carried?: readonly Int32Array[];
}

/**
 * Chooses weights for the least squared error plus λ times their bits. The layers overlap, so no transform gives
 * them. They are found one at a time, layer by layer from coarse to fine, over several sweeps, as in multigrid.
 */
export class SurfaceFitter {
  private readonly equations: Equations[];
  private readonly targets: Float64Array;

  constructor(
    readonly basis: Basis,
    { data }: Levels,
  ) {
    const { pieces, layers } = basis;
    this.equations = layers.map(createEquations);
    const { grams } = this.equations[0];
    const targets = (this.targets = new Float64Array(4 * pieces.count));
    const { side } = pieces;
    function addGram(piece: number, _: number, y: number, start: number, end: number): void {
      const v = (y + 0.5) / side;
      // The sums of (1 − u)², u(1 − u) and u², and likewise the values for v.
      const across = [0, 0, 0];
      const down = [(1 - v) * (1 - v), v * (1 - v), v * v];
      for (let u = (start + 0.5) / side; u < end / side; u += 1 / side) {
        across[0] += (1 - u) * (1 - u);
        across[1] += u * (1 - u);
        across[2] += u * u;
      }
      for (let at = 0; at < 16; at++)
        grams[16 * piece + at] += across[(at & 1) + ((at >> 2) & 1)] * down[((at >> 1) & 1) + (at >> 3)];
    }
    function addTarget(piece: number, first: number, y: number, start: number, end: number): void {
      let sum = 0;
      let moment = 0;
      for (let x = start; x < end; x++) {
        sum += data[first + x];
        moment += data[first + x] * (x + 0.5);
      }
      const right = moment / side;
      const v = (y + 0.5) / side;
      targets[4 * piece] += (sum - right) * (1 - v);
      targets[4 * piece + 1] += right * (1 - v);
      targets[4 * piece + 2] += (sum - right) * v;
      targets[4 * piece + 3] += right * v;
    }
    for (let cell = 0, whole = -1; cell + 1 < pieces.firsts.length; cell++) {
      const first = 16 * pieces.firsts[cell];
      pieces.forEachRun(cell, addTarget);
      if (whole >= 0 && pieces.isWhole(cell)) grams.copyWithin(first, whole, whole + 16);
      else pieces.forEachRun(cell, addGram);
      if (pieces.isWhole(cell)) whole = first;
    }
    for (let level = 1; level < layers.length; level++)
      gatherGrams(layers[level - 1], this.equations[level - 1].grams, this.equations[level].grams);
  }

  /** `cost` leaves out the map's own sum of squares, which is the same for every fit. */
  fit({ step, lambda, sweeps, carried }: FitTerms): { weights: Int32Array[]; bits: number; cost: number } {
    const { layers } = this.basis;
    const { equations } = this;
    const none = layers.map(({ scales }) => new Int32Array(scales.length));
    const weights = (carried ?? none).map((each) => each.slice());
    equations[0].pulls.set(this.targets);
    this.descend((level) => this.apply(level, weights[level], step));
    for (let sweep = 0; sweep < sweeps; sweep++) {
      for (let level = 1; level < layers.length; level++)
        gather(layers[level - 1], equations[level - 1].pulls, equations[level].pulls);
      // Bits are dear at first, so that coarse layers explain what they can before fine ones are tried.
      const left = Math.max(0, 1 - sweep / (0.7 * sweeps));
      const price = lambda * (1 + 10 * left * left);
      this.descend((level) => {
        for (let round = 0; round < Math.min(1 + level * level, 4); round++)
          if (!this.relax(level, weights[level], (carried ?? none)[level], step, price)) break;
      });
    }
    let bits = 0;
    weights.forEach((layer, level) =>
      layer.forEach((weight, node) => (bits += bitsOf(weight, (carried ?? none)[level][node]))),
    );
    const { pulls } = equations[0];
    const explained = cornerLevels({ basis: this.basis, step, weights }).reduce(
      (sum, level, corner) => sum + level * (this.targets[corner] + pulls[corner]),
      0,
    );
    return { weights, bits, cost: lambda * bits - explained };
  }

  /** Visits the layers from coarse to fine, telling each first of what has changed above it. */
  private descend(visit: (level: number) => void): void {
    const { layers } = this.basis;
    this.equations[layers.length - 1].changes.fill(0);
    visit(layers.length - 1);
    for (let level = layers.length - 2; level >= 0; level--) {
      const { grams, pulls, changes } = this.equations[level];
      subdivide(layers[level], this.equations[level + 1].changes, changes);
      for (let corner = 0; corner < pulls.length; corner++) {
        const first = corner & ~3;
        const row = 4 * corner;
        pulls[corner] -=
          grams[row] * changes[first] +
          grams[row + 1] * changes[first + 1] +
          grams[row + 2] * changes[first + 2] +
          grams[row + 3] * changes[first + 3];
      }
      visit(level);
    }
  }

  private apply(level: number, weights: Int32Array, step: number): void {
    const { scales } = this.basis.layers[level];
    for (let node = 0; node < weights.length; node++)
      if (weights[node] !== 0) this.raise(level, node, weights[node] * step * scales[node]);
  }

  private raise(level: number, node: number, amount: number): void {
    const { grams, pulls, changes, starts, corners } = this.equations[level];
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      const corner = corners[at];
      changes[corner] += amount;
      for (let other = 0; other < 4; other++)
        pulls[(corner & ~3) + other] -= grams[4 * corner + other] * amount;
    }
  }

  /** Sets each of a layer's weights to its best, given all others, and says whether any changed. */
  private relax(
    level: number,
    weights: Int32Array,
    carried: Int32Array,
    step: number,
    lambda: number,
  ): boolean {
    const { scales, nodes } = this.basis.layers[level];
    const { grams, pulls, starts, corners } = this.equations[level];
    const isConstant = level === this.equations.length - 1;
    let hasChanged = false;
    for (let node = 0; node < weights.length; node++) {
      if (scales[node] === 0) continue;
      let pull = 0;
      let norm = 0;
      for (let at = starts[node]; at < starts[node + 1]; at++) {
        pull += pulls[corners[at]];
        norm += grams[4 * corners[at] + (corners[at] & 3)];
      }
      if (isConstant) norm = this.basis.layers[level].areas[node];
      const unit = step * scales[node];
      const now = weights[node];
      const ideal = now + pull / (norm * unit);
      const from = carried[node];
      if (now === 0 && from === 0 && Math.abs(ideal) <= 0.5) continue;
      let isAlone = true;
      for (let at = starts[node]; at < starts[node + 1]; at++)
        for (let other = 1; other < 4; other++)
          isAlone &&= weights[nodes[corners[at] ^ other]] === carried[nodes[corners[at] ^ other]];
      const nearest = Math.round(ideal);
      let best = now;
      let least = Infinity;
      for (let choice = 0; choice < 4; choice++) {
        const weight =
          choice === 0
            ? from
            : choice === 1
              ? 0
              : choice === 2
                ? nearest
                : nearest - Math.sign(nearest - from);
        const cost =
          norm * unit * unit * (weight - ideal) * (weight - ideal) + lambda * bitsOf(weight, from, isAlone);
        if (cost >= least) continue;
        least = cost;
        best = weight;
      }
      if (best === now) continue;
      this.raise(level, node, (best - now) * unit);
      weights[node] = best;
      hasChanged = true;
    }
    return hasChanged;
  }
}
