import { outlineTrack, STEP_X, STEP_Y } from '../../../contour/outline';
import { clamp, type Point } from '../../../image/geometry';
import { exactExp } from '../../entropy/exact-math';
import type { CrackCosts } from './crack-costs';
import { straightSteps } from './segments';

/** Zhang's K_s: the cracks in a fragment. */
const FRAGMENT = 4;
/** γ of Eq. 15. */
const SMOOTHNESS = 400;
const FIRST_TEMPERATURE = 16;
const LAST_TEMPERATURE = 2;
const COOLING = 0.8;

function pathCost(costs: CrackCosts, from: Point, to: Point): number {
  let { x, y } = from;
  let total = 0;
  for (const heading of straightSteps(to.x - x, to.y - y)) {
    total += costs.at(x, y, heading);
    x += STEP_X[heading];
    y += STEP_Y[heading];
  }
  return total;
}

/** A term of Eq. 16. A fragment of no length counts as a right angle. */
function bendAt(knots: readonly Point[], at: number): number {
  if (at === 0 || at === knots.length - 1) return 0;
  const ax = knots[at].x - knots[at - 1].x;
  const ay = knots[at].y - knots[at - 1].y;
  const bx = knots[at + 1].x - knots[at].x;
  const by = knots[at + 1].y - knots[at].y;
  return (1 - (ax * bx + ay * by) / (Math.sqrt((ax * ax + ay * ay) * (bx * bx + by * by)) || 1)) / 2;
}

/**
 * Zhang's Algorithm 2, on one scissors segment. The ends of its fragments are annealed towards a lower Eq. 15, each
 * within a pixel of where it was. The random numbers start the same every time, so every decoder gets the same steps.
 */
export function smoothSteps(from: Point, steps: readonly number[], costs: CrackCosts): number[] {
  const { xs, ys } = outlineTrack({ ...from, steps });
  const fragments = Math.ceil(steps.length / FRAGMENT);
  const homes = Array.from({ length: fragments + 1 }, (_, knot) => {
    const at = Math.floor((knot * steps.length) / fragments);
    return { x: xs[at], y: ys[at] };
  });
  const knots = [...homes];
  let state = 1;
  const random = (): number => (state = (state * 48271) % 0x7fffffff) / 0x7fffffff;

  function placeOf(knot: number, neighbour: number): Point {
    return {
      x: clamp(homes[knot].x + (neighbour % 3) - 1, 0, costs.size.width),
      y: clamp(homes[knot].y + Math.floor(neighbour / 3) - 1, 0, costs.size.height),
    };
  }

  function energyWith(knot: number, place: Point): number {
    const was = knots[knot];
    knots[knot] = place;
    const bends = bendAt(knots, knot - 1) + bendAt(knots, knot) + bendAt(knots, knot + 1);
    knots[knot] = was;
    return (
      pathCost(costs, knots[knot - 1], place) + pathCost(costs, place, knots[knot + 1]) + SMOOTHNESS * bends
    );
  }

  for (let temperature = FIRST_TEMPERATURE; temperature > LAST_TEMPERATURE; temperature *= COOLING) {
    for (let sample = 1; sample < fragments; sample++) {
      const knot = 1 + Math.floor(random() * (fragments - 1));
      const now = energyWith(knot, knots[knot]);
      const energies = Array.from({ length: 9 }, (_, neighbour) =>
        energyWith(knot, placeOf(knot, neighbour)),
      );
      const lowest = Math.min(...energies);
      const tried = lowest < now ? energies.indexOf(lowest) : Math.floor(random() * 9);
      if (random() < exactExp(clamp((now - energies[tried]) / temperature, -40, 0)))
        knots[knot] = placeOf(knot, tried);
    }
  }
  return knots
    .slice(1)
    .flatMap(({ x, y }, before) => straightSteps(x - knots[before].x, y - knots[before].y));
}
