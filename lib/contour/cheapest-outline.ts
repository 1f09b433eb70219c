import { outlineTrack, STEP_X, STEP_Y, type Outline } from './outline';

/** How far from the given outline, in pixels along either axis, the search looks. */
const REACH = 3;
/** A path has got as far as a corner when it is this near it. */
const NEAR = 1;
const SIDE = 2 * REACH + 1;
/** Corners of the given outline that one step may pass. */
const MOST_PASSED = 3;
const STRAIGHT = 0;
const SAME_WAY = 1;
const OTHER_WAY = 2;
const TURNS = [STRAIGHT, SAME_WAY, OTHER_WAY];
/**
 * How many steps in a row have zigzagged -> the bits for each next turn. Runs along an axis or a diagonal are
 * nearly free. An adaptive coder learns whatever habits the outlines have, so these need only be consistent.
 */
const BITS = [
  [0.2, 2, 3],
  [0.2, 6, 3],
  [2, 6, 0.6],
];

/** Whether the crack that leaves a corner along a heading may be part of the outline. */
export type CrackTest = (x: number, y: number, heading: number) => boolean;

interface Path {
  readonly x: number;
  readonly y: number;
  readonly heading: number;
  /** 1 if the last turn was to the right, and 3 if to the left. */
  readonly side: number;
  readonly zigzags: number;
  readonly bits: number;
  readonly before?: Path;
}

function stepsOf(end: Path): Uint8Array {
  const steps: number[] = [];
  for (let path: Path | undefined = end; path; path = path.before) steps.push(path.heading);
  return Uint8Array.from(steps.reverse());
}

/**
 * The closed path beside `outline`, over allowed cracks, that costs the fewest bits. It is a Viterbi search
 * whose stages are the outline's corners. The path may touch itself, so fill it and trace it again. Where the
 * search loses its way, as it can in a tight fold, the outline is kept as it is.
 */
export function cheapestOutline(outline: Outline, isAllowed: CrackTest): Outline {
  const last = outline.steps.length;
  const { xs, ys } = outlineTrack(outline);
  // Each stage is a queue, with the cheapest path so far in each state. Only the stages in reach are kept.
  const stages = Array.from({ length: MOST_PASSED + 1 }, () => ({
    queue: [] as Path[],
    cheapest: new Map<number, number>(),
  }));
  const stateOf = ({ x, y, heading, side, zigzags }: Path, stage: number): number =>
    ((((y - ys[stage] + REACH) * SIDE + x - xs[stage] + REACH) * 4 + heading) * 4 + side) * BITS.length +
    zigzags;

  function offer(path: Path, from: number): void {
    const awayFrom = (corner: number): number =>
      Math.max(Math.abs(path.x - xs[corner]), Math.abs(path.y - ys[corner]));
    let stage = Math.min(from + MOST_PASSED, last);
    while (stage > from && awayFrom(stage) > NEAR) stage--;
    if (awayFrom(stage) > REACH) return;
    const waiting = stages[stage % stages.length];
    const state = stateOf(path, stage);
    if (path.bits >= (waiting.cheapest.get(state) ?? Infinity)) return;
    waiting.cheapest.set(state, path.bits);
    waiting.queue.push(path);
  }

  let best: Path | undefined;
  offer({ x: xs[1], y: ys[1], heading: outline.steps[0], side: 1, zigzags: 0, bits: 0 }, 0);
  for (let stage = 0; stage <= last; stage++) {
    const current = stages[stage % stages.length];
    for (const path of current.queue) {
      const { x, y, side, zigzags, bits } = path;
      if (bits !== current.cheapest.get(stateOf(path, stage))) continue;
      if (stage === last && x === outline.x && y === outline.y && bits < (best?.bits ?? Infinity))
        best = path;
      for (const turn of TURNS) {
        const nextSide = turn === OTHER_WAY ? 4 - side : side;
        const heading = turn === STRAIGHT ? path.heading : (path.heading + nextSide) & 3;
        if (!isAllowed(x, y, heading)) continue;
        offer(
          {
            x: x + STEP_X[heading],
            y: y + STEP_Y[heading],
            heading,
            side: nextSide,
            zigzags: turn === OTHER_WAY ? Math.min(zigzags + 1, BITS.length - 1) : 0,
            bits: bits + BITS[zigzags][turn],
            before: path,
          },
          stage,
        );
      }
    }
    current.queue = [];
    current.cheapest.clear();
  }
  return best ? { ...outline, steps: stepsOf(best) } : outline;
}
