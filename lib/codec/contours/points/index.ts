import { outlineTrack, STEP_X, STEP_Y, type Outline } from '../../../contour/outline';
import { DamagedError } from '../../../errors';
import type { Point } from '../../../image/geometry';
import { BitModel, NumberModel } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';
import { noPicture, type ContourMethod, type Outlines } from '../method';
import { Aligner } from '../mixed/aligner';
import { Reference } from '../mixed/reference';
import { outlineSetCoder, type Walk } from '../outline-set';
import { CrackCosts } from './crack-costs';
import { DisplacementModel, spanOf, type Guess } from './displacement';
import { fitExactly } from './exact-fit';
import { PathTree } from './path-tree';
import {
  cornerKey,
  hasPoints,
  MAX_SEGMENT_SPAN,
  NO_SHIFT,
  segmentsByStart,
  straightSteps,
  type PointedOutline,
  type PathSegment,
  type SegmentKind,
} from './segments';
import { smoothSteps } from './smoothing';

type PointFit = Pick<PointedOutline, 'segments' | 'shift'>;

/** An aligner that matches worse than this is lost. */
const LEAST_FIT = 0.2;

function guessBy({ reference, best, fit }: Aligner): Guess {
  return (span) => {
    if (best < 0 || fit < LEAST_FIT) return undefined;
    for (
      let crack = reference.ahead(best, span), taken = span;
      taken <= 3 * span;
      crack = reference.next[crack], taken++
    ) {
      const move = { x: reference.x[crack] - reference.x[best], y: reference.y[crack] - reference.y[best] };
      if (spanOf(move) === span) return move;
    }
    return undefined;
  };
}

class PointSyntax {
  private readonly hasRepeats = new BitModel();
  private readonly shifts = new NumberModel();
  private readonly isRepeated = new BitModel(2);
  private readonly closes = new BitModel(9);
  private readonly followsEdges = new BitModel(2);
  private readonly isSmoothed = new BitModel();
  private readonly displacements: DisplacementModel;

  constructor(
    private readonly coder: BitCoder,
    private readonly tree: PathTree,
  ) {
    this.displacements = new DisplacementModel(coder);
  }

  codeWalk(
    walk: Walk,
    earlier: ReadonlyMap<number, Uint8Array>,
    aligner: Aligner,
    given?: PointedOutline,
  ): PointFit {
    const { coder } = this;
    const track = given && outlineTrack(given);
    const mayRepeat = this.hasRepeats.code(
      coder,
      given?.segments.some(({ kind }) => kind === 'repeated') ?? false,
    );
    const shift = mayRepeat
      ? {
          x: this.shifts.signed(coder, given?.shift.x ?? 0),
          y: this.shifts.signed(coder, given?.shift.y ?? 0),
        }
      : NO_SHIFT;
    const segments: PathSegment[] = [];
    aligner.startOutline();
    aligner.step(walk.x, walk.y, walk.heading);
    for (let last: Point = { x: STEP_X[walk.heading], y: STEP_Y[walk.heading] }; !walk.isAtStart;) {
      const from = { x: walk.x, y: walk.y };
      const wanted = given?.segments[segments.length];
      const kindBefore = segments.at(-1)?.kind;
      let steps: Iterable<number> | undefined = mayRepeat
        ? earlier.get(cornerKey(from.x - shift.x, from.y - shift.y))
        : undefined;
      let kind: SegmentKind = 'repeated';
      if (!steps || !this.isRepeated.code(coder, wanted?.kind === kind, Number(kindBefore === kind))) {
        if (wanted?.kind === 'repeated')
          throw new Error('A segment repeats one that the frame before lacks.');
        const move = this.codeMove(
          walk,
          last,
          aligner,
          track && wanted && { x: track.xs[wanted.end] - from.x, y: track.ys[wanted.end] - from.y },
        );
        kind = this.codeKind(kindBefore, wanted?.kind);
        steps = given?.steps.subarray(walk.steps.length, wanted?.end) ?? this.stepsOf(kind, from, move);
      }
      for (const heading of steps) {
        walk.go(heading);
        aligner.step(walk.x, walk.y, heading);
      }
      segments.push({ kind, end: walk.steps.length });
      last = { x: walk.x - from.x, y: walk.y - from.y };
    }
    return { segments, shift };
  }

  private codeMove(walk: Walk, last: Point, aligner: Aligner, given = NO_SHIFT): Point {
    const home = { x: walk.startX - walk.x, y: walk.startY - walk.y };
    const isHome = given.x === home.x && given.y === home.y;
    const mayClose = spanOf(home) <= MAX_SEGMENT_SPAN;
    return mayClose && this.closes.code(this.coder, isHome, 32 - Math.clz32(spanOf(home)))
      ? home
      : this.displacements.code(last, guessBy(aligner), given);
  }

  private codeKind(before?: SegmentKind, given?: SegmentKind): SegmentKind {
    if (!this.followsEdges.code(this.coder, given !== 'straight', Number(before === 'straight')))
      return 'straight';
    return this.isSmoothed.code(this.coder, given === 'smoothed') ? 'smoothed' : 'scissors';
  }

  private stepsOf(kind: SegmentKind, from: Point, move: Point): number[] {
    if (kind === 'straight') return straightSteps(move.x, move.y);
    const { tree } = this;
    tree.plant(from.x, from.y);
    if (!tree.reaches(from.x + move.x, from.y + move.y))
      throw new DamagedError('a control point is out of reach');
    const steps = tree.pathTo(from.x + move.x, from.y + move.y);
    return kind === 'smoothed' ? smoothSteps(from, steps, tree.costs) : steps;
  }
}

/** Zhang's control points (2014). Outlines that come without points are given ones that bring them back exactly. */
export const points: ContourMethod = {
  name: 'points',
  id: 8,
  readsPicture: true,
  start(coder, size, lumaNow = noPicture) {
    const tree = new PathTree(new CrackCosts(size, lumaNow));
    const syntax = new PointSyntax(coder, tree);
    const codeSet = outlineSetCoder(coder, size);
    const withPoints = (outline: Outline): PointedOutline =>
      hasPoints(outline) ? outline : fitExactly(outline, tree);
    return function* (count, given) {
      for (let frame = 0, outlines: Outlines = []; frame < count; frame++) {
        const earlier = segmentsByStart(outlines);
        const aligner = new Aligner(new Reference(outlines));
        const fits: PointFit[] = [];
        outlines = codeSet(
          (walk, outline) =>
            void fits.push(syntax.codeWalk(walk, earlier, aligner, outline && withPoints(outline))),
          outlines,
          given?.[frame],
        ).map((outline, index) => ({ ...outline, ...fits[index] }));
        yield outlines;
      }
    };
  },
};
