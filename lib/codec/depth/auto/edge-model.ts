import type { Point } from '../../../image/geometry';
import { join } from '../../contours/mixed/contexts';
import type { Trail } from '../../contours/mixed/trail';
import { Mixer } from '../../entropy/mixer';
import { BitModel } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';
import type { CrackMap } from '../cracks/crack-map';
import { CRACK_STATES, headingOf, type CrackModel } from '../cracks/network';

/** Corners around the trail's end, as steps ahead and to the side of its last turn, nearest first. */
const AHEAD = Int8Array.of(1, 0, 0, 1, 1, -1, -1, 2, 0, 0, 2, 2, 1, 1);
const ASIDE = Int8Array.of(0, 1, -1, 1, -1, 1, -1, 0, 2, -2, 1, -1, 2, -2);
const NEAREST = 7;
const CONTEXTS = 7;

/** Which of the corners around one have a crack. */
function occupancy(
  { data, step }: CrackMap,
  corner: number,
  { heading, side }: Trail,
  count: number,
): number {
  const ahead = step[heading];
  const aside = step[(heading + side) & 3];
  let bits = 0;
  for (let at = 0; at < count; at++)
    if (data[corner + AHEAD[at] * ahead + ASIDE[at] * aside]) bits |= 1 << at;
  return bits;
}

/** Mixes a chain's own past with the cracks beside it and those of the frame before. */
export class EdgeModel implements CrackModel {
  /** `shift` is how far its edges have moved since. */
  before?: { cracks: CrackMap; shift: Point };
  private readonly mixer = new Mixer({
    contexts: CONTEXTS,
    opinions: 1,
    selectors: [3 * CRACK_STATES, 3 * 9 * 2],
  });
  private readonly contexts = new Int32Array(CONTEXTS);
  /** Whether each of the latest cracks was in the frame before, as bits. */
  private agreement = 0;
  private turns = 0;
  private nearby = 0;
  private readonly forks = new BitModel(2 * CRACK_STATES * 8);

  constructor(private readonly coder: BitCoder) {
    this.mixer.opinions[0] = 0.4;
  }

  arrive(trail: Trail, known: CrackMap): void {
    const { contexts } = this;
    const around = occupancy(known, known.cornerAt(trail.x, trail.y), trail, AHEAD.length);
    let history = 0;
    for (let back = 7; back > 0; back--) history = 4 * history + trail.turn(back);
    const [ways, aroundBefore] = this.lookBack(trail);
    this.nearby = (around & 0x7f ? 1 : 0) + (ways & 6);
    contexts[0] = history & 0xff;
    contexts[1] = history;
    contexts[2] = join(trail.stray(6), history & 15);
    contexts[3] = join(around & ((1 << NEAREST) - 1), history & 15);
    contexts[4] = join(around, history & 3);
    contexts[5] = join(ways, this.agreement & 63);
    contexts[6] = join(aroundBefore, history & 15);
    this.turns = 2 * (3 * (trail.turn(1) % 3) + (trail.turn(2) % 3)) + ((this.agreement & 15) === 15 ? 1 : 0);
  }

  ask(way: number, state: number, hasWayOn: boolean, given: boolean): number {
    const { mixer, contexts } = this;
    // Once the chain has a way on, another is a fork, which is too rare to be worth mixing for.
    if (hasWayOn)
      return this.forks.code(this.coder, given, ((way - 1) * CRACK_STATES + state) * 8 + this.nearby);
    const question = way * CRACK_STATES + state;
    for (let at = 0; at < contexts.length; at++) mixer.contexts[at] = join(contexts[at], question);
    mixer.selectors[0] = question;
    mixer.selectors[1] = 3 * this.turns + way;
    return mixer.code(this.coder, given);
  }

  /** At this place in the frame before: the ways that cracks went on, and the corners around that had any. */
  private lookBack(trail: Trail): [ways: number, around: number] {
    if (!this.before) return [0, 0];
    const { cracks, shift } = this.before;
    const x = trail.x - shift.x;
    const y = trail.y - shift.y;
    if (x < 0 || y < 0 || x > cracks.size.width || y > cracks.size.height) return [0, 0];
    const corner = cracks.cornerAt(x, y);
    this.agreement = (this.agreement << 1) | Number(cracks.has(corner, trail.heading ^ 2));
    let ways = 0;
    for (let way = 0; way < 3; way++) if (cracks.has(corner, headingOf(trail, way))) ways |= 1 << way;
    return [ways, occupancy(cracks, corner, trail, NEAREST)];
  }
}
