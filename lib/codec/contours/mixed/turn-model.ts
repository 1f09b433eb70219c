import { Mixer, stretch } from '../../entropy/mixer';
import type { BitCoder } from '../../entropy/range-coder';
import type { Walk } from '../outline-set';
import type { Aligner } from './aligner';
import { CONTEXTS, describeTurn, level, REFERENCES } from './contexts';
import { EDGE_CONTEXTS, EDGE_OPINIONS, EDGE_STRENGTHS, type PictureEdges } from './picture-edges';
import { Trail } from './trail';

/** The two questions that settle a step. */
const DOES_IT_TURN = 0;
const THE_SAME_WAY = 1;
/** Added to each side of the aligners' votes, so that they are never certain. */
const VOTE_FLOOR = 0.02;
const BIAS_INPUT = 0.4;

/** Predicts and codes an outline's turns. */
export class TurnModel {
  private readonly mixer: Mixer;
  private readonly contexts = new Int32Array(CONTEXTS);
  private readonly trail = new Trail();

  constructor(
    private readonly coder: BitCoder,
    readsPicture: boolean,
  ) {
    this.mixer = new Mixer({
      contexts: CONTEXTS + (readsPicture ? EDGE_CONTEXTS : 0),
      opinions: 2 * REFERENCES + 1 + (readsPicture ? EDGE_OPINIONS : 0),
      selectors: [2 * 27, 2 * 4 * 6, ...(readsPicture ? [2 * EDGE_STRENGTHS] : [])],
    });
  }

  codeWalk(walk: Walk, aligners: readonly Aligner[], edges?: PictureEdges, given?: Uint8Array): void {
    const { trail } = this;
    trail.start(walk.startX, walk.startY, walk.heading);
    for (const aligner of aligners) aligner.startOutline();
    while (!walk.isAtStart) {
      const { heading, side } = trail;
      for (let index = 0; index < aligners.length; index++) aligners[index].step(walk.x, walk.y, heading);
      describeTurn(trail, aligners, this.contexts);
      edges?.describe(trail);
      const wanted = given?.[walk.steps.length];
      let next = heading;
      if (this.ask(DOES_IT_TURN, wanted !== heading, aligners, edges)) {
        next =
          (this.ask(THE_SAME_WAY, wanted === ((heading + side) & 3), aligners, edges)
            ? heading + side
            : heading - side) & 3;
      }
      walk.go(next);
      trail.go(next);
    }
  }

  private ask(question: number, given: boolean, aligners: readonly Aligner[], edges?: PictureEdges): number {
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
    if (edges) {
      for (let at = 0; at < EDGE_CONTEXTS; at++)
        mixer.contexts[CONTEXTS + at] = (edges.contexts[at] << 1) + question;
      for (let at = 0; at < EDGE_OPINIONS; at++)
        mixer.opinions[2 * REFERENCES + 1 + at] = edges.opinions[question * EDGE_OPINIONS + at];
      mixer.selectors[2] = question * EDGE_STRENGTHS + edges.strength;
    }
    return mixer.code(this.coder, given);
  }
}
