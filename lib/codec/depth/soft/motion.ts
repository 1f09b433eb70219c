import { clamp, type Box } from '../../../image/geometry';
import { BOTH, FUTURE, PAST, type Motion, type Setting } from './picture';

export const MOST_CANDIDATES = 4;
/** In quarters of a sample. */
export const LONGEST_VECTOR = 8191;

export function isSameMotion(a: Motion, b: Motion): boolean {
  return (
    a.uses === b.uses &&
    (!(a.uses & PAST) || (a.pastX === b.pastX && a.pastY === b.pastY)) &&
    (!(a.uses & FUTURE) || (a.futureX === b.futureX && a.futureY === b.futureY))
  );
}

function scaled(component: number, to: number, from: number): number {
  return clamp(Math.round((component * to) / from), -LONGEST_VECTOR, LONGEST_VECTOR) | 0;
}

/** The motion at a steady speed that goes by `x` and `y` in so many `frames`, which count back in time. */
export function steadyMotion(
  { picture }: Setting,
  uses: number,
  x: number,
  y: number,
  frames: number,
): Motion {
  const { pastDistance, futureDistance } = picture;
  return {
    uses,
    pastX: scaled(x, pastDistance, frames),
    pastY: scaled(y, pastDistance, frames),
    futureX: scaled(x, -futureDistance, frames),
    futureY: scaled(y, -futureDistance, frames),
  };
}

/** With a new vector to the past, and that to the future changed in the opposite way. */
export function mirroredMotion(setting: Setting, from: Motion, pastX: number, pastY: number): Motion {
  const { pastDistance, futureDistance } = setting.picture;
  const mirrored = (future: number, change: number): number =>
    clamp(future + scaled(change, -futureDistance, pastDistance), -LONGEST_VECTOR, LONGEST_VECTOR);
  return {
    uses: BOTH,
    pastX,
    pastY,
    futureX: mirrored(from.futureX, pastX - from.pastX),
    futureY: mirrored(from.futureY, pastY - from.pastY),
  };
}

/** Of a picture's two references, the one coded later was predicted from the other. Its motion passes through this picture. */
function temporalMotion(
  setting: Setting,
  uses: number,
  { left, top, width, height }: Box,
): Motion | undefined {
  const { past, future, picture } = setting;
  const x = Math.min(left + width / 2, picture.size.width - 1);
  const y = Math.min(top + height / 2, picture.size.height - 1);
  if (past && future && past.frame + past.futureDistance === future.frame) {
    const motion = past.blockAt(x, y)?.motion;
    return motion && steadyMotion(setting, uses, motion.futureX, motion.futureY, -past.futureDistance);
  }
  const other = future ?? past;
  const motion = other?.blockAt(x, y)?.motion;
  return other && motion && steadyMotion(setting, uses, motion.pastX, motion.pastY, other.pastDistance);
}

/** The motions that a block's own is coded against. There is at least one, if the picture has a reference. */
export function candidatesFor(setting: Setting, box: Box): Motion[] {
  const { picture, past, future } = setting;
  if (!past) return [];
  const { left, top, width, height } = box;
  const uses = future ? BOTH : PAST;
  const found: Motion[] = [];
  function add(motion?: Motion): void {
    if (motion && found.length < MOST_CANDIDATES && !found.some((other) => isSameMotion(other, motion)))
      found.push(motion);
  }
  add(picture.blockAt(left - 1, Math.min(top + height / 2, picture.size.height - 1))?.motion);
  add(picture.blockAt(Math.min(left + width / 2, picture.size.width - 1), top - 1)?.motion);
  add(temporalMotion(setting, uses, box));
  add(picture.blockAt(left + width, top - 1)?.motion);
  add(picture.blockAt(left - 1, top - 1)?.motion);
  add(steadyMotion(setting, uses, 0, 0, 1));
  return found;
}
