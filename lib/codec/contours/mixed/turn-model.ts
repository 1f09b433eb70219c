import { Mixer, stretch } from '../../entropy/mixer';
import type { BitCoder } from '../../entropy/range-coder';
import type { Walk } from '../outline-set';
import type { Aligner } from './aligner';
import { CONTEXTS, describeTurn, level, REFERENCES } from './contexts';
import { Trail } from './trail';

/** The two questions that settle a step. */
const [DOES_IT_TURN, THE_SAME_WAY] = [0, 1];
/** Added to each side of the aligners' votes, so that they are never certain. */
const VOTE_FLOOR = 0.02;
const BIAS_INPUT = 0.4;

/** Predicts and codes an outline's turns. */
export class TurnModel {
  private readonly mixer = new Mixer({
    contexts: CONTEXTS,
    opinions: 2 * REFERENCES + 1,
    selectors: [2 * 27, 2 * 4 * 6],
  });
  private readonly contexts = new Int32Array(CONTEXTS);
  private readonly trail = new Trail();

  constructor(private readonly coder: BitCoder) {}

  codeWalk(walk: Walk, aligners: readonly Aligner[], given?: Uint8Array): void {
    const { trail } = this;
    trail.start(walk.startX, walk.startY, walk.heading);
    for (const aligner of aligners) aligner.startOutline();
    while (!walk.isAtStart) {
      const { heading, side } = trail;
      for (let index = 0; index < aligners.length; index++) aligners[index].step(walk.x, walk.y, heading);
      describeTurn(trail, aligners, this.contexts);
      const wanted = given?.[walk.steps.length];
      let next = heading;
      if (this.ask(DOES_IT_TURN, wanted !== heading, aligners)) {
        next =
          (this.ask(THE_SAME_WAY, wanted === ((heading + side) & 3), aligners)
            ? heading + side
            : heading - side) & 3;
      }
      walk.go(next);
      trail.go(next);
    }
  }

  private ask(question: number, given: boolean, aligners: readonly Aligner[]): number {
    const { mixer, contexts, trail } = this;
    const { heading, side } = trail;
    for (let at = 0; at < CONTEXTS; at++) mixer.contexts[at] = (contexts[at] << 1) + question;
    for (let index = 0; index < REFERENCES; index++) {
      let odds = 0;
      let fit = 0;
      if (index < aligners.length) {
        const { votes } = aligners[index];
        const same = votes[(heading + side) & 3];
        const turning = same + votes[(heading - side) & 3];
        const yes = question === DOES_IT_TURN ? turning : same;
        odds = stretch(
          (yes + VOTE_FLOOR) /
            ((question === DOES_IT_TURN ? turning + votes[heading] : turning) + 2 * VOTE_FLOOR),
        );
        fit = aligners[index].fit;
      }
      mixer.opinions[2 * index] = odds / 2;
      mixer.opinions[2 * index + 1] = odds * fit * fit;
    }
    mixer.opinions[2 * REFERENCES] = BIAS_INPUT;
    mixer.selectors[0] =
      question * 27 + (trail.turn(1) % 3) * 9 + (trail.turn(2) % 3) * 3 + (trail.turn(3) % 3);
    mixer.selectors[1] =
      (question * 4 + Math.min(trail.runs[0] - 1, 3)) * 6 +
      level(aligners.length > 0 ? aligners[0].fit : 0, 6);
    return mixer.code(this.coder, given);
  }
}
