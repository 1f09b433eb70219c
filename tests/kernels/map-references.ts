// Plain twins of what kernels/deband.ts, kernels/resampling.ts and kernels/view-weights.ts do.
import { clamp } from '@/lib/image/geometry';
import { planeOf } from '@/lib/image/plane';

const reader =
  ({ width, height, data }) =>
  (x, y) =>
    data[clamp(y, 0, height - 1) * width + clamp(x, 0, width - 1)];
const planeBy = (size, valueAt) =>
  planeOf(size, (at) => valueAt(at % size.width, Math.floor(at / size.width)));

function smoothAlong(plane, step, dx, dy) {
  const at = reader(plane);
  return planeBy(plane, (x, y) => {
    const room = Math.min(6, dx ? x : y, dx ? plane.width - 1 - x : plane.height - 1 - y);
    let sum = at(x, y);
    let count = 1;
    for (let away = 1; away <= room; away++, count += 2) {
      const pair = at(x - away * dx, y - away * dy) + at(x + away * dx, y + away * dy);
      if (Math.abs(Math.fround(pair) - 2 * at(x, y)) > 1.5 * step) break;
      sum += pair;
    }
    return sum / count;
  });
}

export function deband(plane, step) {
  const { data } = smoothAlong(smoothAlong(plane, step, 1, 0), step, 0, 1);
  return planeOf(plane, (at) => clamp(data[at], plane.data[at] - 0.49 * step, plane.data[at] + 0.49 * step));
}

export function enlarge(small, size, extent) {
  const at = reader(small);
  function mixAt(pixel, samples, length, levelAt) {
    const place = clamp((2 * pixel + 1) * samples - length, 0, 2 * length * (samples - 1));
    const cell = Math.floor(place / (2 * length));
    const share = Math.floor((32768 * (place - 2 * length * cell)) / (2 * length));
    return Math.round((levelAt(cell) * (32768 - share) + levelAt(cell + 1) * share) / 32768);
  }
  return planeBy(size, (x, y) =>
    mixAt(y, small.height, extent.height, (row) =>
      mixAt(x, small.width, extent.width, (column) => at(column, row)),
    ),
  );
}

/** The mean of a square around each cell of `side` pixels, or around each pixel with a `radius`. It is cut at the borders. */
function meansOf(plane, side, radius = 0) {
  const cells = { width: Math.ceil(plane.width / side), height: Math.ceil(plane.height / side) };
  return planeBy(cells, (cellX, cellY) => {
    const values = [];
    for (
      let y = Math.max(0, cellY * side - radius);
      y < Math.min(plane.height, (cellY + 1) * side + radius);
      y++
    )
      for (
        let x = Math.max(0, cellX * side - radius);
        x < Math.min(plane.width, (cellX + 1) * side + radius);
        x++
      )
        values.push(plane.data[y * plane.width + x]);
    return values.reduce((sum, value) => sum + value) / values.length;
  });
}

/** The levels and weights of a background. `shift` is in pixels, over the whole range of depth. */
export function target(map, luma, divisor, shift) {
  const level = reader(
    meansOf(
      planeOf(map, (at) => (map.data[at] * 4095) / 65535),
      divisor,
    ),
  );
  const light = reader(luma);
  const steps = planeBy(
    luma,
    (x, y) => ((light(x, y) - light(x - 1, y)) ** 2 + (light(x, y) - light(x + 1, y)) ** 2) / 2,
  );
  const energy = meansOf(meansOf(steps, divisor), 1, 2);
  const slope = shift / 4095 / divisor;
  const levels = planeBy(energy, (x, y) => {
    const around = [level(x - 1, y), level(x + 1, y), level(x, y - 1), level(x, y + 1)];
    const lift = (divisor > 1 ? 0.17 : 0) * around.reduce((sum, other) => sum + level(x, y) - other, 0);
    return clamp(level(x, y) + lift, Math.min(level(x, y), ...around), Math.max(level(x, y), ...around));
  });
  const weights = planeBy(energy, (x, y) => {
    const edge = Math.min(0.3, (slope * Math.abs(level(x + 2, y) - level(x - 2, y))) / 4);
    const ridge = slope * Math.max(0, level(x, y) - Math.max(level(x - 2, y), level(x + 2, y)));
    const shown = (reader(energy)(x, y) + 3) * (1 + 3 * edge + 40 * ridge);
    const ramp =
      slope * (4 * Math.abs(level(x + 1, y) - level(x - 1, y)) + Math.abs(level(x, y + 1) - level(x, y - 1)));
    return Math.min(32767, 765 * Math.sqrt(shown ** 0.75 / (1 + ramp)));
  });
  return { levels, weights };
}
