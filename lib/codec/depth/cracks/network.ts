import { EAST, SOUTH } from '../../../contour/outline';
import { Trail } from '../../contours/mixed/trail';
import { BitModel, inRange, NumberModel } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';
import { Arena } from '../allocator';
import type { CrackMap } from './crack-map';

/** Gives the probabilities of the cracks that leave a corner. */
export interface CrackModel {
  /** The trail has come to a new corner. `known` holds the cracks coded so far. */
  arrive(trail: Trail, known: CrackMap): void;
  /**
   * Codes whether a crack goes on: straight (0), to the same side as the last turn (1), or to the other (2).
   * `state` has a base-3 digit for each of those, lowest first: 0 is still open, 1 is no crack and 2 is one.
   */
  ask(way: number, state: number, hasWayOn: boolean, given: boolean): number;
}

const DIGITS = [1, 3, 9];
export const CRACK_STATES = 27;

/** Codes a set of cracks as chains. From each anchor it follows all that are joined to it, keeping branches for later. */
export class NetworkCoder {
  private readonly goesOn = new BitModel();
  private readonly gaps = new NumberModel();
  private readonly isAnchorKept = new BitModel(2);
  private readonly leavesAnchor = new BitModel(8);
  private readonly trail = new Trail();
  private readonly arena = new Arena();

  constructor(
    private readonly coder: BitCoder,
    private readonly model: CrackModel,
  ) {}

  /**
   * Adds the rest of `given` to `known`, or reads them into it. `likely` are corners that were anchors before.
   * Returns the anchors.
   */
  code(known: CrackMap, likely: readonly number[], given?: CrackMap): number[] {
    const { coder } = this;
    const visited = this.arena.cleared().bytes(known.data.length);
    const anchors: number[] = [];
    const isAnchor = (corner: number): boolean =>
      !!given && !visited[corner] && given.data[corner] !== known.data[corner];
    const follow = (anchor: number): void => {
      anchors.push(anchor);
      this.follow(anchor, known, visited, given);
    };

    let wasKept = 1;
    for (const corner of likely)
      if (!visited[corner] && (wasKept = this.isAnchorKept.code(coder, isAnchor(corner), wasKept)))
        follow(corner);

    const { width, height } = known.size;
    const candidates = Int32Array.from(given?.corners ?? []).sort();
    for (let place = -1, next = 0; ;) {
      while (next < candidates.length && !isAnchor(candidates[next])) next++;
      if (!this.goesOn.code(coder, next < candidates.length)) return anchors;
      const wanted = given
        ? known.yOf(candidates[next]) * width + known.xOf(candidates[next]) - place - 1
        : 0;
      place = inRange(
        place + 1 + this.gaps.unsigned(coder, wanted),
        0,
        width * height - 1,
        "an edge's anchor",
      );
      follow(known.cornerAt(place % width, Math.floor(place / width)));
    }
  }

  private follow(anchor: number, known: CrackMap, visited: Uint8Array, given?: CrackMap): void {
    const { trail, model } = this;
    const { step } = known;
    const isOpen = (corner: number, heading: number, inner: number): boolean =>
      ((inner >> heading) & 1) === 1 && !known.has(corner, heading) && !visited[corner + step[heading]];
    /** Each is a corner times 4, plus the heading of a crack from it. */
    const branches: number[] = [];
    visited[anchor] = 1;
    for (const heading of [SOUTH, EAST, SOUTH ^ 2, EAST ^ 2]) {
      if (!isOpen(anchor, heading, known.innerFrom(known.xOf(anchor), known.yOf(anchor)))) continue;
      const context = 2 * heading + Math.min(branches.length, 1);
      if (!this.leavesAnchor.code(this.coder, given?.has(anchor, heading) ?? false, context)) continue;
      known.add(anchor, heading);
      branches.push(4 * anchor + heading);
    }

    for (let branch = branches.pop(); branch !== undefined; branch = branches.pop()) {
      const start = branch >> 2;
      const first = branch & 3;
      if (visited[start + step[first]]) continue;
      trail.start(known.xOf(start), known.yOf(start), first);
      for (let corner = start + step[first]; !visited[corner]; corner += step[trail.heading]) {
        visited[corner] = 1;
        const inner = known.innerFrom(trail.x, trail.y);
        let state = 0;
        for (let way = 0; way < 3; way++) {
          const heading = headingOf(trail, way);
          if (!isOpen(corner, heading, inner)) state += DIGITS[way] * (known.has(corner, heading) ? 2 : 1);
        }
        model.arrive(trail, known);
        let onward = -1;
        for (let way = 0; way < 3; way++) {
          const heading = headingOf(trail, way);
          if (!isOpen(corner, heading, inner)) continue;
          const isThere = model.ask(way, state, onward >= 0, given?.has(corner, heading) ?? false);
          state += DIGITS[way] * (1 + isThere);
          if (!isThere) continue;
          known.add(corner, heading);
          if (onward < 0) onward = heading;
          else branches.push(4 * corner + heading);
        }
        if (onward < 0) break;
        trail.go(onward);
      }
    }
  }
}

export function headingOf({ heading, side }: Trail, way: number): number {
  return (way === 0 ? heading : way === 1 ? heading + side : heading - side) & 3;
}
