import { section } from '../../bytes';
import { BitModel, codeBelow } from '../../entropy/models';
import { RangeEncoder, type BitCoder } from '../../entropy/range-coder';
import { peakOf, type DepthFormat, type DepthMap } from '../map';
import { rememberingLast } from '../method';
import type { OutlineCoding } from './outlines';
import { segment, type Segmentation } from './segmentation';

/** About what λ is for an outline, for each unit of mean squared error. */
const LAMBDA_TO_ERROR = 150;

/** At a coarseness: a group's coded outlines, and its segmentations as a decoder has them. */
export function segmenter(
  maps: readonly DepthMap[],
  coding: OutlineCoding,
): (structure: number) => { bytes: Uint8Array; segmentations: Segmentation[] } {
  return rememberingLast((structure) => {
    const encoder = new RangeEncoder();
    // Finer objects than this are only the stairs of slopes.
    const lambda = LAMBDA_TO_ERROR * Math.max(structure, 0.3);
    const segmentations = coding(
      encoder,
      maps[0],
      maps.length,
      maps.map((map) => segment(map, lambda)),
    );
    return { bytes: section(encoder.finish()), segmentations };
  });
}

/** Each object's mean level. Holes, at 0, are common. */
export function codeMeans(
  coder: BitCoder,
  count: number,
  format: DepthFormat,
  given?: Uint16Array,
): Uint16Array {
  const isZero = new BitModel();
  return Uint16Array.from({ length: count }, (_, object) =>
    isZero.code(coder, given?.[object] === 0)
      ? 0
      : 1 + codeBelow(coder, peakOf(format), (given?.[object] ?? 1) - 1),
  );
}
