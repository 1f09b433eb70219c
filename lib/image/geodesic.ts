import type { Plane } from './plane';
import { withScratch } from './scratch';

/** What it costs to step from each pixel to the one on its right, and to the one below. */
export interface StepCosts {
  readonly across: Plane;
  readonly down: Plane;
}

/** The largest change in any channel, less what is too `slight` to be an edge, plus a cost for the `distance` itself. */
export function stepCostsOf(channels: readonly Plane[], slight: number, distance: number): StepCosts {
  const {
    width,
    height,
    data: { length },
  } = channels[0];
  return withScratch((scratch) => {
    const planes = channels.map(({ data }) => scratch.put(data));
    const [across, down] = [1, width].map((step) => {
      const costs = scratch.zeros(4 * length);
      for (const values of planes) scratch.kernels.raiseToSteps(costs, values, length - step, step, slight);
      const data = scratch.floats(costs, length).slice();
      for (let at = 0; at < length; at++) data[at] += distance;
      return { width, height, data };
    });
    return { across, down };
  });
}

/** Lowers each of `costs` to that of the cheapest way from any other. Each round follows a way through two more turns. */
export function spreadCosts({ width, height, data }: Plane, steps: StepCosts, rounds = 2): void {
  withScratch((scratch) => {
    const [costs, across, down] = [data, steps.across.data, steps.down.data].map((floats) =>
      scratch.put(floats),
    );
    for (let round = 0; round < rounds; round++)
      scratch.kernels.sweepCosts(costs, across, down, width, height);
    data.set(scratch.floats(costs, data.length));
  });
}
