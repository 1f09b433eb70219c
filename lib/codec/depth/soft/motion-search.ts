import { clamp, type Box } from '../../../image/geometry';
import type { Judge } from './judge';
import { mirroredMotion, steadyMotion } from './motion';
import { BOTH, FUTURE, PAST, type Motion, type Setting } from './picture';
import type { Reconstructor } from './reconstructor';
import { SMALLEST_BLOCK } from './workspace';

const STEP_X = [1, 0, -1, 0];
const STEP_Y = [0, 1, 0, -1];
/** In whole samples. No vector that is found or scaled from these is too long to code. */
const REACH = 120;
const MOST_MOVES = 8;
/** A match that costs more than so many bits is far off: the search takes longer steps, and a block that can split will. */
const FAR_OFF = 100;
/** Half a sample never mends a match that is worse than its rival by more than this factor. */
const HOPELESS = 1.2;

/** Roughly, for a difference in whole samples or in quarters. */
function bitsOfComponent(difference: number): number {
  return difference === 0 ? 1 : 2 + 2 * (31 - Math.clz32(Math.abs(difference) + 1));
}

function bitsOfVector(x: number, y: number): number {
  const shift = (x | y) & 3 ? 0 : 2;
  return bitsOfComponent(x >> shift) + bitsOfComponent(y >> shift);
}

/** Finds a block's motion. `expected` is the motion that it would be coded against. */
export class MotionSearch {
  constructor(
    private readonly reconstructor: Reconstructor,
    private readonly setting: Setting,
    private readonly judge: Judge,
    private readonly box: Box,
    private readonly expected: Motion,
  ) {}

  /** The best in whole samples from one reference, by a diamond search from the best of the `seeds`. */
  inWholeSamples(uses: number, seeds: readonly Motion[]): Motion {
    const { setting, judge, box, expected } = this;
    const { pastDistance, futureDistance, size } = setting.picture;
    const isPast = uses === PAST;
    const { address, stride } = setting.references[isPast ? 0 : 1];
    const expectedX = ((isPast ? expected.pastX : expected.futureX) + 2) >> 2;
    const expectedY = ((isPast ? expected.pastY : expected.futureY) + 2) >> 2;
    const leastX = Math.max(-REACH, -box.left - box.width);
    const leastY = Math.max(-REACH, -box.top - box.height);
    const mostX = Math.min(REACH, size.width - box.left);
    const mostY = Math.min(REACH, size.height - box.top);
    const still = address + box.top * stride + 2 * box.left;
    let least = Infinity;
    let bestX = NaN;
    let bestY = NaN;
    function improves(wantedX: number, wantedY: number): boolean {
      const x = clamp(wantedX, leastX, mostX);
      const y = clamp(wantedY, leastY, mostY);
      if (x === bestX && y === bestY) return false;
      const price = judge.lambda * (bitsOfComponent(x - expectedX) + bitsOfComponent(y - expectedY));
      const cost =
        price < least ? price + judge.roughErrorOf(box, still + y * stride + 2 * x, stride) : least;
      if (cost >= least) return false;
      least = cost;
      bestX = x;
      bestY = y;
      return true;
    }
    for (const seed of seeds)
      improves(
        ((isPast ? seed.pastX : seed.futureX) + 2) >> 2,
        ((isPast ? seed.pastY : seed.futureY) + 2) >> 2,
      );
    for (let step = least > FAR_OFF * judge.lambda ? 4 : 1; step > 0; step >>= 1) {
      // It turns until it has failed in each direction but the one that it came from.
      for (let way = 0, failures = 0, moves = 0; failures < (moves ? 3 : 4) && moves < MOST_MOVES;) {
        if (improves(bestX + step * STEP_X[way], bestY + step * STEP_Y[way])) {
          moves++;
          failures = 0;
        } else way = (way + (++failures === 2 && moves ? 2 : 1)) & 3;
      }
    }
    return steadyMotion(setting, uses, 4 * bestX, 4 * bestY, isPast ? pastDistance : -futureDistance);
  }

  /** From the best in each reference, `found`, to the best of all, to half a sample. It is to beat a cost of `rival`. */
  refined(found: readonly Motion[], rival: number): Motion {
    const { setting, expected } = this;
    const past = found[0];
    const future = found.at(1);
    const starts = [...found];
    if (future) {
      starts.push({
        uses: BOTH,
        pastX: past.pastX,
        pastY: past.pastY,
        futureX: future.futureX,
        futureY: future.futureY,
      });
      starts.push(mirroredMotion(setting, expected, past.pastX, past.pastY));
    }
    let best = past;
    let least = Infinity;
    let isMirrored = false;
    for (let at = 0; at < starts.length; at++) {
      const cost = this.costOf(starts[at], at > 2);
      if (cost >= least) continue;
      least = cost;
      best = starts[at];
      isMirrored = at > 2;
    }
    if (least > HOPELESS * rival || (this.box.width > SMALLEST_BLOCK && least > FAR_OFF * this.judge.lambda))
      return best;
    for (let way = 0; way < 4; way++) {
      const motion = this.nudged(best, isMirrored, 2 * STEP_X[way], 2 * STEP_Y[way]);
      const cost = this.costOf(motion, isMirrored);
      if (cost >= least) continue;
      least = cost;
      best = motion;
    }
    return best;
  }

  private nudged(motion: Motion, isMirrored: boolean, x: number, y: number): Motion {
    const { setting } = this;
    const { uses, pastX, pastY, futureX, futureY } = motion;
    if (isMirrored) return mirroredMotion(setting, this.expected, pastX + x, pastY + y);
    if (uses === PAST) return steadyMotion(setting, uses, pastX + x, pastY + y, setting.picture.pastDistance);
    if (uses === FUTURE)
      return steadyMotion(setting, uses, futureX + x, futureY + y, -setting.picture.futureDistance);
    return { uses, pastX: pastX + x, pastY: pastY + y, futureX: futureX + x, futureY: futureY + y };
  }

  private costOf(motion: Motion, isMirrored: boolean): number {
    const { reconstructor, judge, box, expected } = this;
    const { address, stride } = reconstructor.inter.predict(this.setting, box, motion, reconstructor.trial);
    const pastBits =
      motion.uses & PAST ? bitsOfVector(motion.pastX - expected.pastX, motion.pastY - expected.pastY) : 0;
    const futureBits =
      motion.uses & FUTURE && !isMirrored
        ? bitsOfVector(motion.futureX - expected.futureX, motion.futureY - expected.futureY)
        : 0;
    return judge.errorOf(box, address, stride) + judge.lambda * (pastBits + futureBits);
  }
}
