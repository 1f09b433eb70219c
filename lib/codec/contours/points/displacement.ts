import type { Point } from '../../../image/geometry';
import { BitModel, inRange, NumberModel } from '../../entropy/models';
import { CERTAIN, type BitCoder } from '../../entropy/range-coder';
import { MAX_SEGMENT_SPAN } from './segments';

/** How many halvings of the ring have learned probabilities. */
const LEARNED_LEVELS = 4;

export function spanOf({ x, y }: Point): number {
  return Math.max(Math.abs(x), Math.abs(y));
}

/** The corners at one span lie on a square, and are numbered clockwise from its top right corner. */
function placeOnRing(point: Point): number {
  const { x, y } = point;
  const span = spanOf(point);
  return x === span ? span + y : y === span ? 3 * span - x : x === -span ? 5 * span - y : 7 * span + x;
}

function pointOnRing(span: number, place: number): Point {
  const along = (place % (2 * span)) - span;
  const [x, y] = [
    [span, along],
    [-along, span],
    [-span, -along],
    [along, -span],
  ][Math.floor(place / (2 * span))];
  return { x, y };
}

/** The way that the frame before goes from here, over at least a span. */
export type Guess = (span: number) => Point | undefined;

/** Codes the move from one control point to the next, as a span and then a place on the ring at that span. */
export class DisplacementModel {
  private readonly spans = new NumberModel();
  private readonly halves = new BitModel(1 << LEARNED_LEVELS);
  private readonly misses = [0, 1, 2].map(() => new NumberModel());

  constructor(private readonly coder: BitCoder) {}

  code(last: Point, guess: Guess, given: Point): Point {
    const { coder } = this;
    const span = inRange(
      this.spans.unsigned(coder, Math.max(0, spanOf(given) - 1)) + 1,
      1,
      MAX_SEGMENT_SPAN,
      "a segment's span",
    );
    const ring = 8 * span;
    const guessed = guess(span);
    const along = guessed ?? last;
    const expected = Math.floor((placeOnRing(along) * span) / spanOf(along) + 0.5);
    // From half the ring before the expected place.
    const turn = (placeOnRing(given) - expected + ring / 2 + ring) % ring;
    const coded = guessed
      ? inRange(
          this.misses[span < 6 ? 0 : span < 20 ? 1 : 2].signed(coder, turn - ring / 2) + ring / 2,
          0,
          ring - 1,
          "a control point's turn",
        )
      : this.codeTurn(ring, turn);
    return pointOnRing(span, (coded + expected + ring / 2) % ring);
  }

  private codeTurn(ring: number, given: number): number {
    let low = 0;
    let count = ring;
    for (let node = 1; count > 1;) {
      const lower = count >> 1;
      const isUpper = Number(given >= low + lower);
      const bit =
        node < 1 << LEARNED_LEVELS
          ? this.halves.code(this.coder, isUpper, node)
          : this.coder.code(isUpper, Math.floor((CERTAIN * (count - lower)) / count));
      [low, count, node] = bit ? [low + lower, count - lower, 2 * node + 1] : [low, lower, 2 * node];
    }
    return low;
  }
}
