import { clamp } from '../../../image/geometry';
import { stretch } from '../../entropy/mixer';
import { QuickMixer } from '../../entropy/quick-mixer';
import type { BitCoder } from '../../entropy/range-coder';
import type { ContourMethod, Outlines } from '../method';
import { join } from '../mixed/contexts';
import { Trail } from '../mixed/trail';
import { outlineSetCoder, type Walk } from '../outline-set';
import { BandAligner } from './band-aligner';
import { UnrolledOutlines } from './unrolled-outlines';

const DOES_IT_TURN = 0;
const THE_SAME_WAY = 1;
/** Added to each side of the aligner's votes, so that they are never certain. */
const VOTE_FLOOR = 0.02;
const BIAS_INPUT = 0.4;
/** The aligner's fit picks one of three sets of weights. */
const FAIR_FIT = 0.55;
const CLOSE_FIT = 0.8;

class FastTurnModel {
  private readonly mixer = new QuickMixer(2 * 16 * 3);
  private readonly contexts = this.mixer.contexts;
  private readonly trail = new Trail();
  /** The last 16 turns as `Trail` numbers them, two bits each, with the latest lowest. */
  private history = 0;

  constructor(private readonly coder: BitCoder) {}

  codeWalk(walk: Walk, aligner: BandAligner, given?: Uint8Array): void {
    const { trail } = this;
    trail.start(walk.startX, walk.startY, walk.heading);
    aligner.startOutline();
    this.history = -1;
    while (!walk.isAtStart) {
      const { heading, side } = trail;
      aligner.step(trail);
      this.describeTurn(aligner);
      const wanted = given ? given[walk.steps.length] : 0;
      let next = heading;
      if (this.ask(DOES_IT_TURN, wanted !== heading, aligner)) {
        const sameWay = (heading + side) & 3;
        next = this.ask(THE_SAME_WAY, wanted === sameWay, aligner) ? sameWay : sameWay ^ 2;
      }
      walk.go(next);
      trail.go(next);
      this.history = (this.history << 2) | trail.turn(1);
    }
  }

  private describeTurn({ earlier, best, offsetX, offsetY }: BandAligner): void {
    const { contexts, trail, history } = this;
    const { runs, heading } = trail;
    contexts[0] = history & 0x3fffff;
    contexts[1] = history;
    contexts[2] = join(join(join(runs[0], runs[1]), runs[2]), trail.turn(runs[0]));
    // A straight line's runs repeat, so what matters is how this one compares with those before.
    contexts[3] = join(
      join(Math.min(runs[0], 3) * 4 + Math.min(runs[1], 3), clamp(runs[0] - runs[2], -3, 3)),
      clamp(runs[2] - runs[4], -3, 3),
    );
    // Drawn outlines are not quite symmetric, and upscaled ones turn on a grid.
    contexts[4] = join(join(history & 255, heading * 4 + trail.side), (heading & 1 ? trail.y : trail.x) & 1);
    if (best < 0) {
      contexts[5] = contexts[6] = 0;
      return;
    }
    const { x, y } = earlier;
    // Where the earlier frame, moved by its offset, will be in a few steps, and which way it goes.
    contexts[5] = join(
      trail.seen(x[best + 5] - offsetX - trail.x, y[best + 5] - offsetY - trail.y, 1),
      history & 15,
    );
    contexts[6] = join(
      join(trail.seen(x[best + 7] - x[best], y[best + 7] - y[best], 1), trail.chord(4, 0, 1)),
      history & 3,
    );
  }

  private ask(question: number, given: boolean, { best, votes, fit }: BandAligner): number {
    const { mixer } = this;
    const { heading, side } = this.trail;
    const same = votes[(heading + side) & 3];
    const turning = same + votes[(heading - side) & 3];
    const yes = question === DOES_IT_TURN ? turning : same;
    const all = question === DOES_IT_TURN ? turning + votes[heading] : turning;
    const odds = best < 0 ? 0 : stretch((yes + VOTE_FLOOR) / (all + 2 * VOTE_FLOOR));
    const selector =
      (question * 16 + (this.history & 15)) * 3 + (fit > CLOSE_FIT ? 2 : fit > FAIR_FIT ? 1 : 0);
    return mixer.code(
      this.coder,
      given,
      mixer.predict(question, selector, odds / 2, odds * fit * fit, BIAS_INPUT),
    );
  }
}

/** `shape`'s idea at the speed of playback: seven of its contexts, one mixer, and one earlier frame followed in a narrow band. */
export const fast: ContourMethod = {
  name: 'fast',
  id: 9,
  start(coder, size) {
    const model = new FastTurnModel(coder);
    const codeSet = outlineSetCoder(coder, size);
    return function* (count, given) {
      for (let frame = 0, outlines: Outlines = []; frame < count; frame++) {
        const aligner = new BandAligner(new UnrolledOutlines(outlines, size.width, size.height));
        outlines = codeSet(
          (walk, outline) => model.codeWalk(walk, aligner, outline?.steps),
          outlines,
          given?.[frame],
        );
        yield outlines;
      }
    };
  },
};
