import type { Point, Size } from '../../../image/geometry';
import { MAX_SIDE } from '../../../limits';
import { exactExp } from '../../entropy/exact-math';
import { BitModel, inRange, NumberModel } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';
import { CrackMap } from '../cracks/crack-map';
import type { Setting } from '../cracks/find-edges';
import { NetworkCoder } from '../cracks/network';
import { alternatingAllocators } from '../allocator';
import { Basis } from './basis';
import { EdgeModel } from './edge-model';
import { carriedWeights, type HatSurface } from './surface';
import { WeightCoder } from './weight-coder';

export interface CodedSurface extends HatSurface {
  readonly stepIndex: number;
  /** Its weights are coded against the frame before's. */
  readonly isCarried: boolean;
  /** How far its edges have moved since that frame. Its grid has moved as far, or not at all. */
  readonly shift?: Point;
}

export const LEAST_FINEST = 1;
export const MOST_FINEST = 4;
export const MOST_STEP_INDEX = 255;

/** Eight to an octave, from a quarter of a level. */
export function stepAt(index: number): number {
  return exactExp((index * Math.LN2) / 8) / 4;
}

/** Codes a run of surfaces, each against the one before. A surface is valid until the next. */
export class SurfaceSyntax {
  private readonly numbers = new NumberModel();
  private readonly stepChanges = new NumberModel();
  private readonly shifts = new NumberModel();
  private readonly isBasisHeld = new BitModel();
  private readonly gridFollows = new BitModel();
  private readonly isCarried = new BitModel();
  private readonly edgeModel: EdgeModel;
  private readonly network: NetworkCoder;
  private readonly weights: WeightCoder;
  private readonly basisMemory = alternatingAllocators();
  private readonly weightMemory = alternatingAllocators();
  private last?: CodedSurface;
  private anchors: readonly number[] = [];

  constructor(
    private readonly coder: BitCoder,
    private readonly size: Size,
  ) {
    this.edgeModel = new EdgeModel(coder);
    this.network = new NetworkCoder(coder, this.edgeModel);
    this.weights = new WeightCoder(coder);
  }

  code(setting: Setting, given?: CodedSurface): CodedSurface {
    const { coder, last } = this;
    const stepBefore = last?.stepIndex ?? 0;
    const stepIndex = inRange(
      stepBefore + this.stepChanges.signed(coder, (given?.stepIndex ?? 0) - stepBefore),
      0,
      MOST_STEP_INDEX,
      "the surface's step",
    );
    const step = stepAt(stepIndex);
    const basis =
      last && this.isBasisHeld.code(coder, given?.basis === last.basis)
        ? last.basis
        : this.codeBasis(setting, given?.basis, given?.shift);
    const isCarried = last !== undefined && this.isCarried.code(coder, given?.isCarried ?? false) === 1;
    const memory = this.weightMemory();
    const weights = this.weights.code(
      basis,
      memory,
      isCarried ? carriedWeights(last, basis, step, memory) : undefined,
      given?.weights,
    );
    return (this.last = { basis, step, stepIndex, isCarried, weights });
  }

  private codeBasis({ free, matters }: Setting, given?: Basis, givenShift?: Point): Basis {
    const { coder, size } = this;
    const before = this.last?.basis;
    const finest =
      before?.pieces.shift ??
      inRange(
        this.numbers.unsigned(coder, given?.pieces.shift ?? 0),
        LEAST_FINEST,
        MOST_FINEST,
        'the finest grid',
      );
    const shiftAlong = (axis: keyof Point): number =>
      before
        ? inRange(
            this.shifts.signed(coder, givenShift?.[axis] ?? 0),
            -MAX_SIDE,
            MAX_SIDE,
            "the picture's shift",
          )
        : 0;
    const shift = { x: shiftAlong('x'), y: shiftAlong('y') };
    const memory = this.basisMemory();
    const cracks = CrackMap.along(free ?? [], size, memory);
    const likely = this.anchors.flatMap((anchor) => {
      const x = cracks.xOf(anchor) + shift.x;
      const y = cracks.yOf(anchor) + shift.y;
      return x >= 0 && y >= 0 && x < size.width && y < size.height ? cracks.cornerAt(x, y) : [];
    });
    this.edgeModel.before = before && { cracks: before.cracks, shift };
    this.anchors = this.network.code(cracks, likely, given?.cracks);
    const { x, y } = before?.origin ?? { x: 0, y: 0 };
    const follows = before && this.gridFollows.code(coder, given?.origin.x !== x || given.origin.y !== y);
    const origin = follows ? { x: x - shift.x, y: y - shift.y } : { x, y };
    return given ?? new Basis(cracks, finest, origin, matters, memory);
  }
}
