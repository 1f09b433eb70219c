// The plain twins of kernels/template.ts, sightings.ts and inpaint.ts. A view is `{ width, height, colours, depths }`, with colours as [Cb, Y, Cr].
import { clamp, mix } from '@/lib/image/geometry';
import { UNSEEN } from '@/lib/stereo/view';

const AROUND = [-1, 0, 1].flatMap((x) => [-1, 0, 1].map((y) => [x, y]));
const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const medianOf = (values) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
const isOn = ({ width, height }, x, y) => x >= 0 && y >= 0 && x < width && y < height;
const indexOf = ({ width, height }, x, y) => clamp(y, 0, height - 1) * width + clamp(x, 0, width - 1);
const levelAt = (view, x, y) => view.colours[indexOf(view, x, y)][1] >> 2;
const depthAt = (view, x, y) => view.depths[indexOf(view, x, y)];

function isClear(view, x, y, nearest, reach) {
  return AROUND.every(([across, down]) => depthAt(view, x + across * reach, y + down * reach) <= nearest);
}

export function templateOf(own, { left, top, width, height }, spacing, { farthest, nearest, clearance }) {
  const runs = [];
  for (let y = top; y < top + height; y += spacing)
    for (let x = left; x + 4 <= left + width; x += 4)
      if (depthAt(own, x + 2, y) >= farthest && isClear(own, x + 2, y, nearest, clearance))
        runs.push({ x, y });
  const points = runs.flatMap(({ x, y }) =>
    [0, 1, 2, 3].map((step) => ({ x: x + step, y, level: levelAt(own, x + step, y) })),
  );
  const mean = Math.round(meanOf(points.map(({ level }) => level)));
  return { runs, points, contrast: meanOf(points.map(({ level }) => Math.abs(level - mean))) };
}

export function findTemplate({ points }, other, expected, second, reach) {
  const errorAt = (moveX, moveY) =>
    meanOf(
      points.map(({ x, y, level }) =>
        isOn(other, x + moveX, y + moveY)
          ? Math.min(40, Math.abs(level - levelAt(other, x + moveX, y + moveY)))
          : 40,
      ),
    );
  let best = { cost: Infinity };
  function attempt(x, y) {
    const cost = 0.02 * (Math.abs(x - expected.x) + Math.abs(y - expected.y)) + errorAt(x, y);
    if (cost < best.cost - 1e-6) best = { x, y, cost };
  }
  for (const { x, y } of [expected, second]) attempt(Math.round(x), Math.round(y));
  const stride = Math.max(2, Math.round(reach / 12));
  for (let y = -(reach >> 1); y < reach >> 1; y += stride)
    for (let x = -reach; x < reach; x += stride)
      attempt(Math.round(expected.x) + x, Math.round(expected.y) + y);
  for (let step = 4; step >= 1;) {
    const { x, y, cost } = best;
    for (const [across, down] of [
      [-1, 0],
      [1, 0],
      [0, -1],
      [0, 1],
    ])
      attempt(x + step * across, y + step * down);
    if (best.cost === cost) step >>= 1;
  }
  const { x, y } = best;
  const error = errorAt(x, y);
  const towardsTip = (before, after) =>
    Math.min(before, after) < error ? 0 : (before - after) / (2 * (Math.max(before, after) - error) + 1e-9);
  return {
    x: x + towardsTip(errorAt(x - 1, y), errorAt(x + 1, y)),
    y: y + towardsTip(errorAt(x, y - 1), errorAt(x, y + 1)),
    error,
  };
}

export function changeOf({ runs }, own, other, move) {
  const samples = Array.from(
    { length: 15 },
    (_, sample) => runs[Math.floor(((sample + 0.5) * runs.length) / 15)],
  )
    .map(({ x, y }) => ({ from: [x, y], to: [x + Math.round(move.x), y + Math.round(move.y)] }))
    .filter(({ to }) => isOn(other, ...to));
  const changeIn = (read) => medianOf(samples.map(({ from, to }) => read(other, ...to) - read(own, ...from)));
  return { brightness: changeIn(levelAt), depth: changeIn(depthAt) };
}

/** Of one pixel, hidden at `ownX` in its own frame. Each of `sights` has a view, its offset and weight, and a match. */
export function sightingOf({ ownX, y, depth }, sights, tear) {
  const sums = [0, 0, 0];
  let total = 0;
  let confidence = 0;
  for (const { view, offset, weight: frameWeight, match } of sights) {
    if (confidence >= 1 && frameWeight / (4 + offset ** 2) < 0.15 * total) continue;
    const column = ownX + match.x;
    const row = clamp(y + match.y, 0, view.height - 1);
    if (column < 0 || column > view.width - 1 || Math.abs(row - y - match.y) > 1) continue;
    const isClearBy = (reach) =>
      isClear(view, Math.round(column), Math.round(row), depth + match.depth + tear, reach);
    if (!isClearBy(2)) continue;
    const weight = (match.confidence / (4 + offset ** 2)) * (isClearBy(6) ? 1 : 0.01);
    sums.forEach((_, channel) => {
      const at = (across, down) =>
        view.colours[indexOf(view, Math.floor(column) + across, Math.floor(row) + down)][channel];
      const level = mix(mix(at(0, 0), at(1, 0), column % 1), mix(at(0, 1), at(1, 1), column % 1), row % 1);
      sums[channel] += weight * (level - (channel === 1 ? 4 * match.brightness : 0));
    });
    total += weight;
    confidence += match.confidence;
  }
  return { colour: sums.map((sum) => clamp(sum / total, 0, 1023)), confidence: Math.min(1, confidence) };
}

export function inpaintedAt(
  view,
  x,
  { y, start, end, boundary, inwards, depth, isAtSide },
  tear,
  addsTexture,
) {
  const spacing = 3;
  const isUsable = (column, row, nearest) =>
    isOn(view, column, row) && depthAt(view, column, row) > UNSEEN && depthAt(view, column, row) <= nearest;
  const nearest = isAtSide ? Infinity : depth + 2 * tear;
  const colourAt = (column, row) => view.colours[indexOf(view, column, row)];
  const samples = [{ colour: colourAt(boundary, y), weight: 1e-15 }];
  for (let ray = 0; ray < 16; ray++) {
    const placeAt = (distance) => [
      x + Math.round(distance * Math.cos((Math.PI * ray) / 8)),
      y + Math.round(distance * Math.sin((Math.PI * ray) / 8)),
    ];
    let distance = 1;
    const reach = 3 * (end - start) + 50;
    while (distance < reach && !isUsable(...placeAt(distance), nearest)) distance += 1 + (distance >> 2);
    if (distance >= reach) continue;
    const first = colourAt(...placeAt(distance));
    const hasSecond = isUsable(...placeAt(distance + spacing), nearest);
    const second = hasSecond ? colourAt(...placeAt(distance + spacing)) : first;
    const change = [0.5, 0.875, 0.5].reduce(
      (sum, share, channel) => sum + share * Math.abs(first[channel] - second[channel]),
      0,
    );
    const doubt = 60 + (hasSecond ? change : 100) / 2;
    const bias = ray % 8 !== 0 ? 1 : isAtSide ? 6 : 3;
    const behind = isAtSide ? 1 : clamp(1 + (depth - depthAt(view, ...placeAt(distance))) / tear, 1, 30);
    for (const colour of [first, second])
      samples.push({ colour, weight: (bias * behind) / (doubt ** 2 * distance) });
  }
  const total = meanOf(samples.map(({ weight }) => weight));
  const [blue, luma, red] = [0, 1, 2].map(
    (channel) => meanOf(samples.map(({ colour, weight }) => weight * colour[channel])) / total,
  );
  const source = x - inwards * (end - start + (isAtSide ? 0 : 2 * spacing));
  const isFarSide = (column, row) => isUsable(column, row, depth + 2 * tear);
  const difference = AROUND.map(([across, down]) => [source + spacing * across, y + spacing * down])
    .filter((place) => addsTexture && isFarSide(source, y) && isFarSide(...place))
    .reduce((sum, place) => sum + colourAt(source, y)[1] - colourAt(...place)[1], 0);
  return [blue, clamp(luma + clamp((0.75 * difference) / 8, -55, 55), 0, 1023), red];
}
