import { inRange } from '../../entropy/models';
import { contexts, type Bins } from './bins';
import type { Levelling, PictureHeader } from './picture';
import { COARSEST_QUANTIZER } from './transform';

const QUANTIZER = contexts(4);
const IS_LEVELLED = contexts(1);
const GAIN = contexts(6);
const OFFSET = contexts(8);
export const MOST_GAIN = 127;
/** Offsets are coded in steps of so many levels. */
export const OFFSET_STEP = 4;
export const MOST_OFFSET = 2048;
export const UNLEVELLED: Levelling = { gain: 0, offset: 0 };

function codeLevelling(bins: Bins, given = UNLEVELLED): Levelling {
  if (!bins.flag(IS_LEVELLED, given.gain !== 0 || given.offset !== 0)) return UNLEVELLED;
  const gain = bins.signed(GAIN, 6, given.gain);
  const offset = OFFSET_STEP * bins.signed(OFFSET, 8, given.offset / OFFSET_STEP);
  return {
    gain: inRange(gain, -MOST_GAIN, MOST_GAIN, "a reference's gain"),
    offset: inRange(offset, -MOST_OFFSET, MOST_OFFSET, "a reference's offset"),
  };
}

/** Writes `given`, or reads if there is none. The quantizer is coded against that of the picture coded `before`. */
export function codeHeader(
  bins: Bins,
  references: number,
  before: number,
  given?: PictureHeader,
): PictureHeader {
  const quantizer = before + bins.signed(QUANTIZER, 4, (given?.quantizer ?? 0) - before);
  return {
    quantizer: inRange(quantizer, 0, COARSEST_QUANTIZER, "a picture's quantizer"),
    levellings: Array.from({ length: references }, (_, at) => codeLevelling(bins, given?.levellings[at])),
  };
}
