import type { Box } from '../../../image/geometry';
import { inRange } from '../../entropy/models';
import { contexts, type Bins } from './bins';
import { FLAT, LAST_DIRECTION, PLANE } from './intra';
import { isSameMotion, LONGEST_VECTOR, mirroredMotion, MOST_CANDIDATES, steadyMotion } from './motion';
import { BOTH, FUTURE, PAST, type Block, type Motion, type Setting } from './picture';
import { codeLevels } from './residual-syntax';
import { SMALLEST_BLOCK } from './workspace';

const KINDS = 3;
const IS_SPLIT = contexts(KINDS * 3 * 3);
const IS_INTRA = contexts(2 * 3);
const IS_MOVED = contexts(2 * 3);
const CANDIDATE = contexts(2 * (MOST_CANDIDATES - 1));
const USES = contexts(3);
const IS_COARSE = contexts(2);
const VECTOR = contexts(2 * 2 * 5);
const DIRECTION = contexts(7);
const HAS_RESIDUAL = contexts(KINDS * 3 * 2);

/** 0 for a picture with no references, 1 for one with a past, and 2 for one with a future too. */
const kindOf = ({ past, future }: Setting): number => (future ? 2 : past ? 1 : 0);

/** Those that lie at least partly inside the picture, in the order that they are coded. */
export function quartersOf({ picture }: Setting, { left, top, width }: Box): Box[] {
  const side = width >> 1;
  const quarters: Box[] = [];
  for (let y = top; y < top + width && y < picture.size.height; y += side)
    for (let x = left; x < left + width && x < picture.size.width; x += side)
      quarters.push({ left: x, top: y, width: side, height: side });
  return quarters;
}

/** Whether a square is split into quarters. If not, it is a block. */
export function codeSplit(
  bins: Bins,
  setting: Setting,
  { left, top, width: side }: Box,
  given = false,
): boolean {
  if (side === SMALLEST_BLOCK) return false;
  const { picture } = setting;
  const smaller =
    Number((picture.blockAt(left - 1, top)?.box.width ?? side) < side) +
    Number((picture.blockAt(left, top - 1)?.box.width ?? side) < side);
  return bins.flag(IS_SPLIT + (kindOf(setting) * 3 + (side >> 5)) * 3 + smaller, given);
}

/** Against a vector that is expected. A difference in whole samples is coded in those. */
function codeVector(bins: Bins, kind: number, expected: readonly number[], x = 0, y = 0): number[] {
  const isCoarse = bins.flag(IS_COARSE + kind, (((x - expected[0]) | (y - expected[1])) & 3) === 0);
  const unit = isCoarse ? 4 : 1;
  const context = VECTOR + (2 * kind + Number(isCoarse)) * 5;
  const code = (from: number, given: number): number =>
    inRange(
      from + unit * bins.signed(context, 5, (given - from) / unit),
      -LONGEST_VECTOR,
      LONGEST_VECTOR,
      'a motion vector',
    );
  return [code(expected[0], x), code(expected[1], y)];
}

function codeMotion(bins: Bins, setting: Setting, from: Motion, given?: Motion): Motion {
  const { pastDistance, futureDistance } = setting.picture;
  const kind = kindOf(setting) - 1;
  const isBoth = kind > 0 && bins.flag(USES, given?.uses === BOTH);
  if (kind > 0 && !isBoth && bins.flag(USES + 1, given?.uses === FUTURE)) {
    const [x, y] = codeVector(bins, kind, [from.futureX, from.futureY], given?.futureX, given?.futureY);
    return steadyMotion(setting, FUTURE, x, y, -futureDistance);
  }
  const [x, y] = codeVector(bins, kind, [from.pastX, from.pastY], given?.pastX, given?.pastY);
  if (!isBoth) return steadyMotion(setting, PAST, x, y, pastDistance);
  const mirrored = mirroredMotion(setting, from, x, y);
  if (bins.flag(USES + 2, given !== undefined && isSameMotion(given, mirrored))) return mirrored;
  const [futureX, futureY] = codeVector(
    bins,
    kind,
    [mirrored.futureX, mirrored.futureY],
    given?.futureX,
    given?.futureY,
  );
  return { ...mirrored, futureX, futureY };
}

function codeDirection(bins: Bins, given: number): number {
  if (bins.flag(DIRECTION, given > LAST_DIRECTION))
    return bins.flag(DIRECTION + 1, given === FLAT) ? FLAT : PLANE;
  if (bins.flag(DIRECTION + 2, (given & 15) === 8)) return bins.flag(DIRECTION + 3, given === 24) ? 24 : 8;
  // The other 31 are counted without those two.
  const rank = given - Number(given > 8) - Number(given > 24);
  let found = 0;
  for (let place = 4; place >= 0; place--) {
    const bit = ((rank >> place) & 1) === 1;
    found =
      2 * found +
      Number(place >= 3 ? bins.flag(DIRECTION + 4 + (place === 4 ? 0 : 1 + found), bit) : bins.evenFlag(bit));
  }
  inRange(found, 0, 30, "a block's direction");
  return found + Number(found >= 8) + Number(found >= 23);
}

/** Writes `given`, or reads if there is none. The `candidates` are those of its box. */
export function codeBlock(
  bins: Bins,
  setting: Setting,
  box: Box,
  candidates: readonly Motion[],
  given?: Block,
): Block {
  const { picture } = setting;
  const kind = kindOf(setting);
  const left = picture.blockAt(box.left - 1, box.top);
  const above = picture.blockAt(box.left, box.top - 1);
  const intraAround =
    Number(left !== undefined && !left.motion) + Number(above !== undefined && !above.motion);
  let motion: Motion | undefined;
  let candidate = 0;
  let direction = 0;
  let way = 0;
  if (
    kind === 0 ||
    bins.flag(IS_INTRA + 3 * (kind - 1) + intraAround, given !== undefined && !given.motion)
  ) {
    direction = codeDirection(bins, given?.direction ?? 0);
  } else {
    const isMoved = bins.flag(IS_MOVED + 3 * (kind - 1) + (box.width >> 5), !given?.isMerged);
    candidate = bins.unary(
      CANDIDATE + Number(isMoved) * (MOST_CANDIDATES - 1),
      candidates.length - 1,
      given?.candidate ?? 0,
    );
    motion = isMoved
      ? codeMotion(bins, setting, candidates[candidate], given?.motion)
      : candidates[candidate];
    way = isMoved ? 1 : 2;
  }
  const isAnyAround = left?.levels !== undefined || above?.levels !== undefined;
  const hasResidual = bins.flag(
    HAS_RESIDUAL + (kind * 3 + way) * 2 + Number(isAnyAround),
    given?.levels !== undefined,
  );
  const levels = hasResidual ? codeLevels(bins, box, setting.quantizer, given?.levels) : undefined;
  return { box, motion, candidate, isMerged: way === 2, direction, levels };
}
