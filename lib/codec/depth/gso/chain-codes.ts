import type { Size } from '../../../image/geometry';
import type { Trail } from '../../contours/mixed/trail';
import { BitModel } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';
import { CrackMap } from '../cracks/crack-map';
import type { Regions } from '../regions';
import { CRACK_STATES, NetworkCoder, type CrackModel } from '../cracks/network';

const ORDER = 4;
const HISTORIES = 81;

/** The 3OT alphabet (straight on, a turn like the last, or unlike it) under an adaptive Markov model. */
class ThreeOtModel implements CrackModel {
  private readonly flags = new BitModel(3 * CRACK_STATES * HISTORIES);
  private history = 0;

  constructor(private readonly coder: BitCoder) {}

  arrive(trail: Trail): void {
    this.history = 0;
    for (let back = ORDER; back > 0; back--) this.history = 3 * this.history + (trail.turn(back) % 3);
  }

  ask(way: number, state: number, _hasWayOn: boolean, given: boolean): number {
    // Forks and ends are too rare to learn by history.
    const isPlain = (way === 0 && state === 0) || (way === 1 && state === 1);
    return this.flags.code(
      this.coder,
      given,
      (way * CRACK_STATES + state) * HISTORIES + (isPlain ? this.history : 0),
    );
  }
}

/** Codes partitions of the picture by their contours. */
export function partitionCoder(coder: BitCoder, size: Size): (given?: CrackMap) => Regions {
  const network = new NetworkCoder(coder, new ThreeOtModel(coder));
  return (given) => {
    const cracks = new CrackMap(size);
    network.code(cracks, [], given);
    return cracks.regions();
  };
}
