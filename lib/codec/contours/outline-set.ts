import { EAST, SOUTH, STEP_X, STEP_Y, type Outline } from '../../contour/outline';
import { DamagedError } from '../../errors';
import type { Size } from '../../image/geometry';
import { BitModel, inRange, NumberModel } from '../entropy/models';
import type { BitCoder } from '../entropy/range-coder';
import type { Outlines, RunCoder } from './method';

/** An outline being decoded, or gone over again by the encoder. It refuses steps that no real outline could take. */
export class Walk {
  readonly steps: number[] = [];
  x: number;
  y: number;

  constructor(
    readonly startX: number,
    readonly startY: number,
    private readonly size: Size,
    private readonly budget: { cracks: number },
  ) {
    this.x = startX;
    this.y = startY;
  }

  get heading(): number {
    return this.steps[this.steps.length - 1];
  }

  get isAtStart(): boolean {
    return this.x === this.startX && this.y === this.startY;
  }

  go(heading: number): void {
    this.steps.push(heading);
    this.x += STEP_X[heading];
    this.y += STEP_Y[heading];
    if (this.x < 0 || this.y < 0 || this.x > this.size.width || this.y > this.size.height)
      throw new DamagedError('an outline leaves the picture');
    if (--this.budget.cracks < 0) throw new DamagedError('the outlines are longer than the picture allows');
  }
}

/** Takes a walk on from its first step until it is back at its start. */
export type WalkCoder = (walk: Walk, given?: Outline) => void;

/** What every method shares: a frame's number of outlines, and where and which way each starts. `near` is a frame like it. */
export function outlineSetCoder(
  coder: BitCoder,
  size: Size,
): (codeWalk: WalkCoder, near: Outlines, given?: Outlines) => Outlines {
  const { width, height } = size;
  const count = new NumberModel();
  const startX = new NumberModel();
  const startY = new NumberModel();
  const isHole = new BitModel();

  return (codeWalk, near, given) => {
    const budget = { cracks: 2 * width * height + width + height };
    const total = inRange(
      count.unsigned(coder, given?.length ?? 0),
      0,
      width * height,
      'the number of outlines',
    );
    const outlines: Outline[] = [];
    for (let index = 0; index < total; index++) {
      const from = outlines[index - 1] ?? near[0] ?? { x: 0, y: 0 };
      const outline = given?.[index];
      const x = inRange(
        from.x + startX.signed(coder, (outline?.x ?? 0) - from.x),
        0,
        width - 1,
        "an outline's x",
      );
      const y = inRange(
        from.y + startY.signed(coder, (outline?.y ?? 0) - from.y),
        0,
        height - 1,
        "an outline's y",
      );
      const walk = new Walk(x, y, size, budget);
      walk.go(isHole.code(coder, outline?.steps[0] === SOUTH) ? SOUTH : EAST);
      codeWalk(walk, outline);
      if (!walk.isAtStart) throw new DamagedError('an outline does not close');
      outlines.push({ x, y, steps: Uint8Array.from(walk.steps) });
    }
    return outlines;
  };
}

/** A method that codes each outline without looking at other frames. */
export function intraRuns(coder: BitCoder, size: Size, codeWalk: WalkCoder): RunCoder {
  const codeSet = outlineSetCoder(coder, size);
  return function* (count, given) {
    for (let frame = 0, outlines: Outlines = []; frame < count; frame++)
      yield (outlines = codeSet(codeWalk, outlines, given?.[frame]));
  };
}
