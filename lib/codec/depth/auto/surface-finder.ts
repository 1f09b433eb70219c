import { clamp } from '../../../image/geometry';
import { exactLog } from '../../entropy/exact-math';
import type { CrackMap } from '../cracks/crack-map';
import type { Setting } from '../cracks/find-edges';
import type { Levels } from '../map';
import { Basis } from './basis';
import { SurfaceFitter } from './fit';
import { likeliestShift } from './motion';
import { carriedWeights } from './surface';
import { MOST_FINEST, MOST_STEP_INDEX, stepAt, type CodedSurface } from './surface-syntax';

/** The quantizer's step, in units of √λ. */
const WEIGHT_STEP = 3;
const SWEEPS = 8;
/** Finer cells are tried when the finest have more than this share of the weights. */
const CROWDED = 0.2;

/** The encoder's choices for a run of frames. */
export class SurfaceFinder {
  private last?: CodedSurface;
  private freshBits = 0;
  private readonly stepIndex: number;

  /** Cells are no smaller than 2^leastFinest. */
  constructor(
    private readonly lambda: number,
    private readonly leastFinest: number,
  ) {
    this.stepIndex = clamp(
      Math.round((8 * exactLog(4 * WEIGHT_STEP * Math.sqrt(lambda))) / Math.LN2),
      0,
      MOST_STEP_INDEX,
    );
  }

  next(map: Levels, edges: CrackMap, setting: Setting = {}): CodedSurface {
    return (this.last = this.last
      ? this.following(this.last, map, edges, setting)
      : this.first(map, edges, setting));
  }

  private first(map: Levels, edges: CrackMap, { matters }: Setting): CodedSurface {
    for (let finest = MOST_FINEST; ; finest--) {
      const surface = this.fitted(new SurfaceFitter(new Basis(edges, finest, { x: 0, y: 0 }, matters), map));
      const counts = surface.weights.map((layer) =>
        layer.reduce((count, weight) => count + Number(weight !== 0), 0),
      );
      this.freshBits = surface.bits;
      if (finest <= this.leastFinest || counts[0] <= CROWDED * counts.reduce((sum, count) => sum + count))
        return surface;
    }
  }

  private following(last: CodedSurface, map: Levels, edges: CrackMap, { matters }: Setting): CodedSurface {
    const { cracks, origin, pieces } = last.basis;
    const shift = likeliestShift(cracks, edges);
    const origins =
      shift.x === 0 && shift.y === 0 ? [origin] : [origin, { x: origin.x - shift.x, y: origin.y - shift.y }];
    const isSame = edges.equals(cracks) && last.basis.suits(matters);
    const fitters = (
      isSame ? [last.basis] : origins.map((each) => new Basis(edges, pieces.shift, each, matters))
    ).map((basis) => new SurfaceFitter(basis, map));
    const fits = fitters.map((fitter) =>
      this.fitted(fitter, carriedWeights(last, fitter.basis, stepAt(this.stepIndex))),
    );
    if (fits.every(({ bits }) => bits >= this.freshBits / 2)) {
      const fresh = this.fitted(fitters[0]);
      this.freshBits = fresh.bits;
      fits.push(fresh);
    }
    return { ...fits.reduce((best, fit) => (fit.cost < best.cost ? fit : best)), shift };
  }

  private fitted(
    fitter: SurfaceFitter,
    carried?: Int32Array[],
  ): CodedSurface & { bits: number; cost: number } {
    const { lambda, stepIndex } = this;
    const step = stepAt(stepIndex);
    return {
      basis: fitter.basis,
      step,
      stepIndex,
      isCarried: carried !== undefined,
      ...fitter.fit({ step, lambda, sweeps: SWEEPS, carried }),
    };
  }
}
