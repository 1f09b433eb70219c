import { outlineTrack, STEP_X, STEP_Y, type Outline } from '../../../contour/outline';
import type { Point } from '../../../image/geometry';
import { exactLog } from '../../entropy/exact-math';
import type { Homotopy } from './homotopy';
import type { PathTree } from './path-tree';
import {
  cornerKey,
  MAX_SEGMENT_SPAN,
  straightSteps,
  type PointedOutline,
  type PathSegment,
  type SegmentKind,
} from './segments';
import { smoothSteps } from './smoothing';

/** Where a control point may lie: so many strides to the right of the guide. The guide itself comes last. */
const ASIDE = [-2, 2, -1, 1, 0];
const PLACES = ASIDE.length;
/** About what `PointSyntax` spends on a segment, by its span, and on top of that by its kind. */
const SPAN_BITS = Float64Array.from(
  { length: MAX_SEGMENT_SPAN + 1 },
  (_, span) => 6.5 + exactLog(span || 1) / Math.LN2,
);
const SCISSORS_BITS = 3;
const REPEAT_BITS = 1;
/** A place is searched from unless one further on is better by this many bits, counting each crack gained at its usual price. */
const BEAM_BITS = 4;
const BITS_A_CRACK = 0.2;
/** A segment can fit again after shorter ones have not, so this many more cracks are tried. */
const PATIENCE = 5;

export interface LooseFitting {
  readonly homotopy: Homotopy;
  readonly tree: PathTree;
  /** How far apart the places beside the guide are. */
  readonly stride: number;
  /** The segments of the frame before, and how far its outlines have moved since. */
  readonly earlier: ReadonlyMap<number, Uint8Array>;
  readonly shift: Point;
}

/** A search over places along a guide outline, numbered corner * PLACES + index into ASIDE. */
class PointSearch {
  private readonly xs: Int32Array;
  private readonly ys: Int32Array;
  /** Place -> the homotopy's signature of the way to it along the guide. */
  private readonly signatures: Int32Array;
  /** Place -> the fewest bits found to get there, or -1 if no point may lie there. */
  private readonly bits: Float64Array;
  private readonly before: Int32Array;
  private readonly kinds: SegmentKind[] = [];
  /** Corner -> the least score of its places. */
  private readonly scores: Float64Array;
  private readonly last: number;
  private furthest = 1;

  constructor(
    private readonly guide: Outline,
    private readonly fitting: LooseFitting,
  ) {
    this.last = guide.steps.length;
    const count = (this.last + 1) * PLACES;
    [this.xs, this.ys, this.signatures, this.before] = [0, 1, 2, 3].map(() => new Int32Array(count));
    this.bits = new Float64Array(count).fill(-1);
    this.scores = new Float64Array(this.last + 1).fill(Infinity);
    this.layOutPlaces();
  }

  run(): PointedOutline {
    const { bits, scores, last } = this;
    bits[onGuide(1)] = 0;
    for (let corner = 1; corner < last; corner++) {
      let ahead = Infinity;
      for (let other = corner + 1; other <= this.furthest; other++) ahead = Math.min(ahead, scores[other]);
      for (let place = corner * PLACES; place <= onGuide(corner); place++) {
        if (bits[place] < 0 || bits[place] === Infinity) continue;
        const score = bits[place] - BITS_A_CRACK * corner;
        const isLastHope = place === onGuide(corner) && corner === this.furthest;
        if (score <= Math.min(ahead, scores[corner]) + BEAM_BITS || isLastHope)
          this.tryStraight(place, corner);
        if (score <= Math.min(ahead, scores[corner])) this.tryScissors(place, corner);
        this.tryRepeat(place, corner);
        if (corner === this.furthest)
          this.offer(place, onGuide(corner), 'straight', this.bitsBetween(place, onGuide(corner)));
      }
    }
    return this.result();
  }

  private layOutPlaces(): void {
    const { guide, last } = this;
    const { homotopy, stride } = this.fitting;
    const track = outlineTrack(guide);
    for (let corner = 1, signature = 0; corner <= last; corner++) {
      const cornerX = track.xs[corner];
      const cornerY = track.ys[corner];
      const right = (guide.steps[corner - 1] + 1) & 3;
      signature ^= homotopy.ofCrack(track.xs[corner - 1], track.ys[corner - 1], guide.steps[corner - 1]);
      for (let index = 0, place = corner * PLACES; index < PLACES; index++, place++) {
        const dx = STEP_X[right] * ASIDE[index] * stride;
        const dy = STEP_Y[right] * ASIDE[index] * stride;
        const x = cornerX + dx;
        const y = cornerY + dy;
        const isOpen = corner > 1 && corner < last && (x !== guide.x || y !== guide.y);
        if (ASIDE[index] !== 0 && !(isOpen && homotopy.holds(x, y) && homotopy.isLooseAt(x, y))) continue;
        this.xs[place] = x;
        this.ys[place] = y;
        this.signatures[place] = signature ^ homotopy.ofStraight(cornerX, cornerY, dx, dy);
        this.bits[place] = Infinity;
      }
    }
  }

  /** Infinity if no segment can join them. */
  private bitsBetween(from: number, to: number): number {
    const span = Math.max(Math.abs(this.xs[to] - this.xs[from]), Math.abs(this.ys[to] - this.ys[from]));
    return span === 0 || span > MAX_SEGMENT_SPAN ? Infinity : SPAN_BITS[span];
  }

  private offer(from: number, to: number, kind: SegmentKind, bits: number): void {
    const total = this.bits[from] + bits;
    if (total >= this.bits[to]) return;
    const corner = Math.floor(to / PLACES);
    this.bits[to] = total;
    this.before[to] = from;
    this.kinds[to] = kind;
    this.scores[corner] = Math.min(this.scores[corner], total - BITS_A_CRACK * corner);
    this.furthest = Math.max(this.furthest, corner);
  }

  private tryStraight(from: number, corner: number): void {
    const { xs, ys, bits, signatures } = this;
    const { homotopy } = this.fitting;
    for (let to = (corner + 1) * PLACES, hope = to; to < bits.length && to < hope + PATIENCE * PLACES; to++) {
      if (bits[to] < 0) continue;
      const cost = this.bitsBetween(from, to);
      if (cost === Infinity) continue;
      if (bits[from] + cost < bits[to]) {
        const signature = homotopy.ofStraight(xs[from], ys[from], xs[to] - xs[from], ys[to] - ys[from]);
        if (signature !== (signatures[from] ^ signatures[to])) continue;
        this.offer(from, to, 'straight', cost);
      }
      hope = to;
    }
  }

  /** Algorithm 1 under Eq. 12. Only what it reaches beyond all straight segments is of use. */
  private tryScissors(from: number, corner: number): void {
    const { xs, ys, signatures } = this;
    const { homotopy, tree } = this.fitting;
    tree.plant(xs[from], ys[from]);
    for (let next = corner + 1, hope = next; next <= Math.min(this.last, hope + PATIENCE); next++) {
      const to = onGuide(next);
      if (!tree.reaches(xs[to], ys[to])) return;
      if (
        homotopy.ofPath(xs[from], ys[from], tree.pathTo(xs[to], ys[to])) !==
        (signatures[from] ^ signatures[to])
      )
        continue;
      this.offer(from, to, 'scissors', this.bitsBetween(from, to) + SCISSORS_BITS);
      hope = next;
    }
  }

  private earlierFrom(place: number): Uint8Array | undefined {
    const { earlier, shift } = this.fitting;
    return earlier.get(cornerKey(this.xs[place] - shift.x, this.ys[place] - shift.y));
  }

  private tryRepeat(from: number, corner: number): void {
    const { xs, ys, signatures } = this;
    const steps = this.earlierFrom(from);
    const signature = steps && this.fitting.homotopy.ofPath(xs[from], ys[from], steps);
    if (!steps || signature === undefined) return;
    const track = outlineTrack({ x: xs[from], y: ys[from], steps });
    const end = onGuide(Math.min(this.last, corner + 2 * steps.length + PATIENCE));
    for (let to = (corner + 1) * PLACES; to <= end; to++) {
      const isThere = xs[to] === track.xs[steps.length] && ys[to] === track.ys[steps.length];
      if (isThere && signature === (signatures[from] ^ signatures[to]))
        this.offer(from, to, 'repeated', REPEAT_BITS);
    }
  }

  private stepsTo(to: number): [SegmentKind, Iterable<number>] {
    const { xs, ys } = this;
    const { homotopy, tree } = this.fitting;
    const from = this.before[to];
    const kind = this.kinds[to];
    if (kind === 'straight') return [kind, straightSteps(xs[to] - xs[from], ys[to] - ys[from])];
    if (kind === 'repeated') return [kind, this.earlierFrom(from) ?? []];
    tree.plant(xs[from], ys[from]);
    const rough = tree.pathTo(xs[to], ys[to]);
    const smooth = smoothSteps({ x: xs[from], y: ys[from] }, rough, tree.costs);
    const isUsable =
      homotopy.ofPath(xs[from], ys[from], smooth) === (this.signatures[from] ^ this.signatures[to]);
    return isUsable && turnsIn(smooth) < turnsIn(rough) ? ['smoothed', smooth] : [kind, rough];
  }

  private result(): PointedOutline {
    const places: number[] = [];
    for (let place = onGuide(this.last); place !== onGuide(1); place = this.before[place]) places.push(place);
    const steps = [this.guide.steps[0]];
    // A decoder stops at the first point that is on the start, which a guide may pass on its way.
    const closing = places
      .reverse()
      .findIndex((place) => this.xs[place] === this.guide.x && this.ys[place] === this.guide.y);
    const segments = places.slice(0, closing + 1).map((place): PathSegment => {
      const [kind, more] = this.stepsTo(place);
      return { kind, end: steps.push(...more) };
    });
    return {
      x: this.guide.x,
      y: this.guide.y,
      steps: Uint8Array.from(steps),
      segments,
      shift: this.fitting.shift,
    };
  }
}

function onGuide(corner: number): number {
  return (corner + 1) * PLACES - 1;
}

/** How much a path bends, judged over two cracks either side so that a staircase counts as straight. */
function turnsIn(steps: readonly number[]): number {
  let total = 0;
  for (let at = 3; at < steps.length; at++) {
    const [a, b, c, d] = steps.slice(at - 3, at + 1);
    total +=
      Math.abs(STEP_X[a] + STEP_X[b] - STEP_X[c] - STEP_X[d]) +
      Math.abs(STEP_Y[a] + STEP_Y[b] - STEP_Y[c] - STEP_Y[d]);
  }
  return total;
}

/**
 * The control points beside `guide` that cost the fewest bits and put no marked pixel on its other side. That bounds
 * the Hausdorff distance (Eq. 13) between the true and the decoded pixels, inside and outside alike.
 */
export function fitLoosely(guide: Outline, fitting: LooseFitting): PointedOutline {
  return new PointSearch(guide, fitting).run();
}
