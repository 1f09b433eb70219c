import { RangeDecoder, RangeEncoder } from '../../entropy/range-coder';
import { CrackMap, DEGREE } from '../cracks/crack-map';
import { meanSquaredError, type DepthMap } from '../map';
import { rememberingLast, type DepthMethod } from '../method';
import { LINK_BITS, Merging, nudgeContours, VALUE_BITS } from './merging';
import { Splitting } from './splitting';
import { GsoSyntax, type GsoFrame } from './syntax';

/** The paper's templates, and larger ones for scenes with more objects than those hold. */
const TEMPLATE_REGIONS = [2, 9, 20, 60, 180];
const NUDGE_REACH = 2;
/** About what λ is, for each unit of mean squared error. */
const LAMBDA_TO_ERROR = 40;

interface GsoChoice {
  readonly frame: () => GsoFrame;
  /** Squared error plus λ times the bits, as Eq. 1 estimates them. */
  readonly cost: number;
}

function bitsOf(cracks: CrackMap, regions: number): number {
  return (
    (LINK_BITS * cracks.corners.reduce((sum, corner) => sum + DEGREE[cracks.data[corner]], 0)) / 2 +
    VALUE_BITS * regions
  );
}

/** The paper's γ: a template's pixel may cross a step this high for the three bits that it saves. Powers of 3 let trials share their trees. */
function reachAt(structure: number): number {
  let reach = 1;
  while (3 * reach * reach <= 3 * LAMBDA_TO_ERROR * structure) reach *= 3;
  return reach;
}

/** The ways of coding one map, each of which gives its best at any λ. */
function sequencesOf(map: DepthMap): ((lambda: number, reach: number) => GsoChoice)[] {
  const merging = new Merging(map);
  const { curve } = merging;
  const squares = map.data.reduce((sum, level) => sum + level * level, 0);

  function merged(lambda: number): GsoChoice {
    const merges = lambda > 0 ? curve.findLastIndex(({ slope }) => slope <= lambda) : 0;
    return {
      cost: curve[merges].error + lambda * curve[merges].bits,
      frame: () => ({ map: merging.mapAfter(merges) }),
    };
  }

  function nudged(lambda: number): GsoChoice {
    if (lambda > NUDGE_REACH * NUDGE_REACH) return { ...merged(lambda), cost: Infinity };
    const result = nudgeContours(map, NUDGE_REACH, (lambda / LAMBDA_TO_ERROR) * map.data.length);
    const cracks = CrackMap.between(result.data, map);
    return {
      cost: meanSquaredError(map, result) * map.data.length + lambda * bitsOf(cracks, cracks.regions().count),
      frame: () => ({ map: result }),
    };
  }

  const split = TEMPLATE_REGIONS.filter((count) => count <= curve.length).map((count) => {
    const splittingOf = rememberingLast((reach) => {
      const smoothed = nudgeContours(merging.mapAfter(curve.length - count), reach);
      const template = CrackMap.between(smoothed.data, map);
      const regions = template.regions();
      return { template, bits: bitsOf(template, regions.count), splitting: new Splitting(map, regions) };
    });
    return (lambda: number, reach: number): GsoChoice => {
      const { template, bits, splitting } = splittingOf(reach);
      const plans = splitting.plansAt(lambda);
      return {
        cost: plans.reduce((sum, { cost }) => sum + cost, squares + lambda * bits),
        frame: () => ({ template, plans }),
      };
    };
  });
  return [merged, nudged, ...split];
}

/** Greedy slope optimization (Schiopu and Tabus, 2013). Each frame is coded alone. */
export const gso: DepthMethod = {
  name: 'gso',
  id: 1,
  finest: 0,
  isIntra: true,

  prepare(maps, format) {
    // A frame's sequences are large, so only the last frame's are kept.
    const sequencesAt = rememberingLast((frame) => sequencesOf(maps[frame]));
    const bestAt = rememberingLast((structure) => {
      const costs = sequencesAt(0).map((sequence, index) =>
        structure === 0 && index > 0
          ? Infinity
          : sequence(LAMBDA_TO_ERROR * structure, reachAt(structure)).cost,
      );
      return costs.indexOf(Math.min(...costs));
    });
    return ({ structure, detail }) => {
      const encoder = new RangeEncoder();
      const syntax = new GsoSyntax(encoder, format);
      const best = bestAt(structure);
      const errors = maps.map((map, frame) => {
        const sequences = sequencesAt(frame);
        return meanSquaredError(
          map,
          syntax.code(
            (sequences.at(best) ?? sequences[0])(LAMBDA_TO_ERROR * detail, reachAt(structure)).frame(),
          ),
        );
      });
      return { bytes: encoder.finish(), errors };
    };
  },

  *decode(bytes, count, format) {
    const syntax = new GsoSyntax(new RangeDecoder(bytes), format);
    for (let frame = 0; frame < count; frame++) yield syntax.code();
  },
};
