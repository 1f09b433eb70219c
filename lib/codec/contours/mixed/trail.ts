import { STEP_X, STEP_Y } from '../../../contour/outline';
import { clamp } from '../../../image/geometry';

/** Corners that are remembered. A power of two. */
const RING = 64;
const LAST = RING - 1;

/**
 * The recent past of an outline. Everything is seen from its last step and mirrored so that its last turn was
 * to the right, which lets the eight symmetric forms of a shape share what has been learned.
 */
export class Trail {
  x = 0;
  y = 0;
  heading = 0;
  /** 1 if the last turn was to the right, and -1 if to the left. */
  side = 1;
  /** The lengths of the straight runs, latest first. */
  readonly runs = new Int32Array(5);

  private readonly xs = new Int32Array(RING);
  private readonly ys = new Int32Array(RING);
  /** Running totals of the corners, for their means. They wrap, which differences do not mind. */
  private readonly sumsX = new Int32Array(RING);
  private readonly sumsY = new Int32Array(RING);
  private readonly turns = new Uint8Array(RING);
  private count = 0;

  /** An outline starts at a corner: one around a part with a right turn, and one around a hole with a left. */
  start(x: number, y: number, heading: number): void {
    for (this.count = 0; this.count < RING; this.count++) this.note(x, y);
    this.turns.fill(3);
    this.runs.fill(0);
    this.side = heading === 0 ? 1 : -1;
    this.heading = heading;
    this.go(heading);
    this.turns[(this.count - 1) & LAST] = 3;
  }

  go(heading: number): void {
    const turn = heading === this.heading ? 0 : heading === ((this.heading + this.side) & 3) ? 1 : 2;
    const { runs } = this;
    if (turn !== 0) {
      for (let at = runs.length - 1; at > 0; at--) runs[at] = runs[at - 1];
      runs[0] = 0;
    }
    if (turn === 2) this.side = -this.side;
    runs[0]++;
    this.heading = heading;
    this.turns[this.count & LAST] = turn;
    this.note(this.x + STEP_X[heading], this.y + STEP_Y[heading]);
    this.count++;
  }

  /** From 1 for the latest: 0 is straight on, 1 the same way as the turn before, 2 the other way, and 3 the start. */
  turn(back: number): number {
    return this.turns[(this.count - back) & LAST];
  }

  /** Of the corner so many steps ago. */
  xAgo(steps: number): number {
    return this.xs[(this.count - 1 - steps) & LAST];
  }

  yAgo(steps: number): number {
    return this.ys[(this.count - 1 - steps) & LAST];
  }

  /** A displacement as seen from the last step, as one number, in cells `1 / perPixel` wide. */
  seen(dx: number, dy: number, perPixel: number): number {
    const aheadX = STEP_X[this.heading] * perPixel;
    const aheadY = STEP_Y[this.heading] * perPixel;
    return (
      (((dx * aheadX + dy * aheadY + 128.5) | 0) << 8) +
      ((this.side * (dy * aheadX - dx * aheadY) + 128.5) | 0)
    );
  }

  /** From the corner `from` steps ago to the one `to` steps ago. */
  chord(from: number, to: number, perPixel: number): number {
    const a = (this.count - 1 - from) & LAST;
    const b = (this.count - 1 - to) & LAST;
    return this.seen(this.xs[b] - this.xs[a], this.ys[b] - this.ys[a], perPixel);
  }

  /** The line through the means of the last `length` corners and of those before: its slope, and how far the way ahead is off it. */
  stray(length: number): number {
    const { sumsX, sumsY, heading } = this;
    const now = (this.count - 1) & LAST;
    const middle = (now - length) & LAST;
    const nearX = (sumsX[now] - sumsX[middle]) | 0;
    const nearY = (sumsY[now] - sumsY[middle]) | 0;
    const alongX = nearX - ((sumsX[middle] - sumsX[(middle - length) & LAST]) | 0);
    const alongY = nearY - ((sumsY[middle] - sumsY[(middle - length) & LAST]) | 0);
    const scale = (6 * this.side) / (Math.abs(alongX) + Math.abs(alongY) || 1);
    const off =
      alongX * (this.y + STEP_Y[heading] / 2 - nearY / length) -
      alongY * (this.x + STEP_X[heading] / 2 - nearX / length);
    return (
      ((clamp(off * scale, -12, 12) + 12.5) | 0) * 16 +
      (((alongY * STEP_X[heading] - alongX * STEP_Y[heading]) * scale + 6.5) | 0)
    );
  }

  private note(x: number, y: number): void {
    const at = this.count & LAST;
    this.xs[at] = this.x = x;
    this.ys[at] = this.y = y;
    this.sumsX[at] = this.sumsX[(at - 1) & LAST] + x;
    this.sumsY[at] = this.sumsY[(at - 1) & LAST] + y;
  }
}
