import { EAST, SOUTH, STEP_X, STEP_Y, type Outline } from '../../contour/outline';
import { DamagedError } from '../../errors';
import { BitModel, inRange, NumberModel } from '../entropy/models';
import type { ContourMethod } from './method';

const STRAIGHT = 0;
const RIGHT = 1;
const LEFT = 2;

/** A chain code of turns along the cracks, each coded in the context of the `order` turns before it. */
export function chainCode(name: string, id: number, order: number): ContourMethod {
  let contexts = 1;
  for (let turn = 0; turn < order; turn++) contexts *= 3;

  return {
    name,
    id,
    start(coder, { width, height }) {
      const [count, startX, startY] = [new NumberModel(), new NumberModel(), new NumberModel()];
      const [isHole, turns, turnsLeft] = [new BitModel(), new BitModel(contexts), new BitModel(contexts)];
      let cracksLeft = 0;

      function codeSteps(originX: number, originY: number, given?: Uint8Array): Uint8Array {
        let heading = isHole.code(coder, given?.[0] === SOUTH) ? SOUTH : EAST;
        const steps: number[] = [];
        for (let x = originX, y = originY, history = 0; ;) {
          steps.push(heading);
          x += STEP_X[heading];
          y += STEP_Y[heading];
          if (x < 0 || y < 0 || x > width || y > height)
            throw new DamagedError('an outline leaves the picture');
          if (--cracksLeft < 0) throw new DamagedError('the outlines are longer than the picture allows');
          if (x === originX && y === originY) return Uint8Array.from(steps);

          const change = given ? (given[steps.length] - heading) & 3 : 0;
          let turn = STRAIGHT;
          if (turns.code(coder, change !== 0, history))
            turn = turnsLeft.code(coder, change === 3, history) ? LEFT : RIGHT;
          heading = (heading + (turn === LEFT ? 3 : turn)) & 3;
          history = (history * 3 + turn) % contexts;
        }
      }

      return (previous, given) => {
        cracksLeft = 2 * width * height + width + height;
        const total = inRange(
          count.unsigned(coder, given?.length ?? 0),
          0,
          width * height,
          'the number of outlines',
        );
        const outlines: Outline[] = [];
        for (let index = 0; index < total; index++) {
          const near = outlines[index - 1] ?? previous[0] ?? { x: 0, y: 0 };
          const outline = given?.[index];
          const x = inRange(
            near.x + startX.signed(coder, (outline?.x ?? 0) - near.x),
            0,
            width - 1,
            "an outline's x",
          );
          const y = inRange(
            near.y + startY.signed(coder, (outline?.y ?? 0) - near.y),
            0,
            height - 1,
            "an outline's y",
          );
          outlines.push({ x, y, steps: codeSteps(x, y, outline?.steps) });
        }
        return outlines;
      };
    },
  };
}
