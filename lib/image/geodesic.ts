import { createPlane, type Plane } from './plane';

/** What it costs to step from each pixel to the one on its right, and to the one below. */
export interface StepCosts {
  readonly across: Plane;
  readonly down: Plane;
}

/** The largest change in any channel, less what is too `slight` to be an edge, plus a cost for the `distance` itself. */
export function stepCostsOf(channels: readonly Plane[], slight: number, distance: number): StepCosts {
  const [across, down] = [1, channels[0].width].map((step) => {
    const costs = createPlane(channels[0]);
    const { data } = costs;
    for (const { data: values } of channels)
      for (let at = 0; at + step < data.length; at++)
        data[at] = Math.max(data[at], Math.abs(values[at + step] - values[at]) - slight);
    for (let at = 0; at < data.length; at++) data[at] += distance;
    return costs;
  });
  return { across, down };
}

/** Lowers each of `costs` to that of the cheapest way from any other. Each round follows a way through two more turns. */
export function spreadCosts(
  { width, height, data }: Plane,
  { across: { data: across }, down: { data: down } }: StepCosts,
  rounds = 2,
): void {
  for (let round = 0; round < rounds; round++) {
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++, at++) {
        if (x > 0 && data[at - 1] + across[at - 1] < data[at]) data[at] = data[at - 1] + across[at - 1];
        if (y > 0 && data[at - width] + down[at - width] < data[at])
          data[at] = data[at - width] + down[at - width];
      }
    }
    for (let y = height - 1, at = data.length - 1; y >= 0; y--) {
      for (let x = width - 1; x >= 0; x--, at--) {
        if (x < width - 1 && data[at + 1] + across[at] < data[at]) data[at] = data[at + 1] + across[at];
        if (y < height - 1 && data[at + width] + down[at] < data[at]) data[at] = data[at + width] + down[at];
      }
    }
  }
}
