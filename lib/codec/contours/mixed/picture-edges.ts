import { STEP_X, STEP_Y } from '../../../contour/outline';
import { clamp } from '../../../image/geometry';
import { lumaAt, type Luma } from '../../../image/luma';
import { join } from './contexts';
import type { Trail } from './trail';

export const EDGE_CONTEXTS = 3;
export const EDGE_OPINIONS = 3;
export const EDGE_STRENGTHS = 4;
/** The pixels looked at lie within this of the outline's end. */
const REACH = 3;
const SIDE = 2 * REACH;
/** How quickly the running figures follow the picture. */
const RATE = 0.25;

function quantized(value: number, most: number): number {
  return (clamp(value, -most, most) + most + 0.5) | 0;
}

/** What the decoded picture says of an outline's next turn. */
export class PictureEdges {
  readonly contexts = new Int32Array(EDGE_CONTEXTS);
  /** Rough log-odds that it turns, and then that it turns the same way as before. */
  readonly opinions = new Float64Array(2 * EDGE_OPINIONS);
  strength = 0;

  /** Along the latest cracks: the luma on the right less that on the left, the luma between them, and how far to the right the picture's edge lies. */
  private contrast = 0;
  private middle = 0;
  private offset = 0;
  private rate = 1;
  private readonly patch = new Int32Array(SIDE * SIDE);

  constructor(private readonly luma: Luma) {}

  describe(trail: Trail): void {
    this.copyPatch(trail);
    const { contexts, opinions, rate } = this;
    const { side } = trail;
    const inner = this.at(-1, 0);
    const outer = this.at(-1, -1);
    const across = (inner + this.at(-1, 1) - outer - this.at(-1, -2)) / 2;
    this.contrast += (side * across - this.contrast) * rate;
    this.middle += ((inner + outer) / 2 - this.middle) * rate;
    const sign = side * this.contrast < 0 ? -1 : 1;
    const size = Math.abs(this.contrast);
    this.offset += (side * this.edgePlace(-2, sign) - this.offset) * rate;
    this.rate = RATE;
    this.strength = size < 4 ? 0 : size < 12 ? 1 : size < 32 ? 2 : 3;

    // Going straight on would need the first to be above 0 and the second below.
    const near = (sign * (this.at(0, 0) - this.middle)) / (size + 3);
    const far = (sign * (this.at(0, -1) - this.middle)) / (size + 3);
    const [cosine, sine] = this.doubledAngle();
    const place = this.edgePlace(0, sign);
    const drift = place - side * this.offset;
    const lastTurn = trail.turn(1);
    contexts[0] = join(join(quantized(3 * near, 4), quantized(3 * far, 4)), lastTurn);
    contexts[1] = join(
      join(join(quantized(2.5 * cosine, 3), quantized(2.5 * sine, 3)), lastTurn),
      trail.turn(2),
    );
    contexts[2] = join(join(quantized(3 * place, 5), quantized(2 * side * this.offset, 3)), lastTurn);
    opinions[0] = clamp(Math.max(-near, far), -2, 2);
    opinions[1] = -cosine;
    opinions[2] = Math.abs(drift);
    opinions[3] = clamp(-near - far, -2, 2);
    opinions[4] = -sine;
    opinions[5] = drift;
  }

  /** The pixel that lies ahead of the outline's end and to the side of its last turn is at 0, 0. */
  private at(ahead: number, aside: number): number {
    return this.patch[(ahead + REACH) * SIDE + aside + REACH];
  }

  /** How far to the side the luma steps most, in two rows from `ahead` on. */
  private edgePlace(ahead: number, sign: number): number {
    let total = 100;
    let moment = 0;
    for (let aside = -2; aside <= 2; aside++) {
      const here = this.at(ahead, aside) + this.at(ahead + 1, aside);
      const step = Math.max(0, sign * (here - this.at(ahead, aside - 1) - this.at(ahead + 1, aside - 1)));
      total += step * step;
      moment += step * step * aside;
    }
    return moment / total;
  }

  /** From the structure tensor just ahead: twice the angle from the trail to the picture's edge, fading to 0, 0 where there is none. */
  private doubledAngle(): [cosine: number, sine: number] {
    let sideways = 0;
    let both = 0;
    let onward = 0;
    for (let ahead = -1; ahead <= 2; ahead++) {
      for (let aside = -2; aside <= 2; aside++) {
        const rising = this.at(ahead, aside) - this.at(ahead - 1, aside - 1);
        const falling = this.at(ahead - 1, aside) - this.at(ahead, aside - 1);
        const weight = (3 - Math.abs(aside)) * (ahead === 0 || ahead === 1 ? 2 : 1);
        sideways += weight * (rising + falling) * (rising + falling);
        both += weight * (rising + falling) * (rising - falling);
        onward += weight * (rising - falling) * (rising - falling);
      }
    }
    const total = sideways + onward + 2000;
    return [(sideways - onward) / total, (2 * both) / total];
  }

  private copyPatch({ x, y, heading, side }: Trail): void {
    const aheadX = STEP_X[heading];
    const aheadY = STEP_Y[heading];
    const asideX = -aheadY * side;
    const asideY = aheadX * side;
    const left = x + ((aheadX + asideX - 1) >> 1);
    const top = y + ((aheadY + asideY - 1) >> 1);
    for (let ahead = -REACH, at = 0; ahead < REACH; ahead++) {
      for (let aside = -REACH; aside < REACH; aside++)
        this.patch[at++] = lumaAt(
          this.luma,
          left + ahead * aheadX + aside * asideX,
          top + ahead * aheadY + aside * asideY,
        );
    }
  }
}
