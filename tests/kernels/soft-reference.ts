// The plain twin of kernels/ramps.ts and kernels/soft-edges.ts.
import { cloneFrame, using } from '@/lib/image/frame';
import { colourDistance, mixColours } from '@/lib/stereo/colours';
import { scaleOf, tearOf } from '@/lib/stereo/view';

const LEAST_SLOPE = 0.15;
const TAIL = 0.12;
const TAIL_SHIFT = 0.5;
const REACH = 8;
const LASTING = 0.9;
const SHARP = { both: 0.25, either: 0.04 };
const GRAIN = 10;
const CLEAR_CONTRAST = 12;
const CLEAR_CHANGE = 0.15;

function extentAt(row, x, limit, gain, isBelowRamp) {
  const way = Math.sign(row[x + 1] - row[x]);
  const slopeAt = (at) => (at >= 0 && at + 1 < row.length ? way * (row[at + 1] - row[at]) : 0);
  let steepest = x;
  while (slopeAt(steepest + 1) > slopeAt(steepest)) steepest++;
  const peak = slopeAt(steepest);
  const reach = REACH * scaleOf(row.length);
  const goesOn = (at, inner) =>
    Math.abs(at - steepest) <= reach &&
    slopeAt(at) > Math.min(TAIL * peak, TAIL_SHIFT / gain) &&
    slopeAt(at) < 1.2 * slopeAt(inner) + 0.1 * peak;
  let start = steepest;
  let end = steepest + 1;
  const beside = [slopeAt(steepest - 1), slopeAt(steepest + 1)];
  if (
    isBelowRamp(steepest) ||
    (Math.max(beside[0], beside[1]) >= SHARP.both * peak &&
      Math.min(beside[0], beside[1]) >= SHARP.either * peak)
  ) {
    while (start > limit && goesOn(start - 1, start)) start--;
    while (goesOn(end, end - 1)) end++;
  }
  const lasting = Math.max(slopeAt(start - 1), slopeAt(end));
  const strength = Math.min(
    1,
    2 * ((peak * gain) / LEAST_SLOPE - 1),
    (LASTING - lasting / peak) / (LASTING / 3),
  );
  return { start, end, steepest, way, strength };
}

function placed(extent, row, y, { width, height }, words) {
  const { start, end, steepest, way, strength } = extent;
  const own = y * width;
  const above = Math.max(0, y - 1) * width;
  const below = Math.min(height - 1, y + 1) * width;
  const contrastOf = (left, right) =>
    (2 * colourDistance(words[own + left], words[own + right]) +
      colourDistance(words[above + left], words[above + right]) +
      colourDistance(words[below + left], words[below + right])) /
    4;
  const peak = row[steepest + 1] - row[steepest];
  let total = 0;
  let place = 0;
  let variation = 0;
  for (let x = start; x < end; x++) {
    const contrast = contrastOf(x, x + 1);
    const steepness = (row[x + 1] - row[x]) / peak;
    const weight = steepness * steepness * steepness * (contrast + GRAIN) * Math.sqrt(contrast + GRAIN);
    total += weight;
    place += weight * x;
    variation += contrast;
  }
  const change = contrastOf(start, end);
  const clarity = Math.min(1, variation / CLEAR_CONTRAST, change / (CLEAR_CHANGE * variation + 1e-6));
  return { start, end, steepest, way, strength, cut: Math.round(place / total), clarity };
}

function rampFinder(colours, depth, gain) {
  const { width, address, pool } = depth;
  const depths = depth.floats();
  const words = colours.words();
  let above = [];
  let next = 0;
  function isBelowRamp(x) {
    while (next < above.length && above[next].end + 1 < x) next++;
    return next < above.length && above[next].start - 2 <= x;
  }
  return (y) => {
    const row = depths.subarray(y * width, (y + 1) * width);
    const rowAt = address + 4 * y * width;
    const ramps = [];
    next = 0;
    for (let limit = 0; ;) {
      const x = pool.kernels.nextApart(rowAt, rowAt + 4, limit, width - 1, LEAST_SLOPE / gain);
      if (x >= width - 1) return (above = ramps);
      const extent = extentAt(row, x, limit, gain, isBelowRamp);
      if (extent.end - extent.start > 1 && extent.strength > 0)
        ramps.push(placed(extent, row, y, colours, words));
      limit = extent.end;
    }
  };
}
const STRETCH = 0.8;
const RIDGE_LIFT = 0.25;

function sharpen({ start, end, cut, strength }, row, out) {
  for (let x = start + 1; x < end; x++) out[x] += strength * (row[x <= cut ? start : end] - row[x]);
}

function liftRidge(rise, fall, row, out) {
  const top = (rise.end + fall.start) >> 1;
  const height = Math.min(row[rise.end] - row[rise.start], row[fall.start] - row[fall.end]);
  const bend =
    Math.abs(row[top - 1] + row[top + 1] - 2 * row[top]) * ((fall.steepest - rise.steepest) / 2) ** 2;
  const lift = Math.min(rise.strength, fall.strength) * RIDGE_LIFT * Math.min(1, bend / height) ** 2 * height;
  for (let x = rise.cut + 1; x <= fall.cut; x++) out[x] += lift;
}

function stretch({ cut, way, clarity }, fall, out) {
  let x = way > 0 ? cut + 1 : cut;
  let level = out[x] - clarity * (out[x] - out[x - way]);
  while (x - way >= 0 && x - way < out.length && (level -= fall) > out[x - way]) out[(x -= way)] = level;
  return x;
}

function evenOut(spans, rough, even, nearest) {
  const { width, height } = rough;
  const from = rough.floats();
  const to = even.floats();
  for (const { y, start, end } of spans) {
    const up = y > 0 ? width : 0;
    const down = y + 1 < height ? width : 0;
    for (let at = y * width + start; at < y * width + end; at++) {
      const low = Math.min(from[at - up], from[at]);
      const high = Math.max(from[at - up], from[at]);
      to[at] = Math.min(nearest, Math.max(low, Math.min(high, from[at + down])));
    }
  }
}

export function withSoftEdgesSettled({ colours, depth }, gain, nearest = 1) {
  const { width, height } = depth;
  const spans = [];
  const softEdges = [];
  if (gain === 0) return { colours, depth: depth.retain() };
  return using(cloneFrame(depth), (rough) => {
    const rampsIn = rampFinder(colours, depth, gain);
    const depths = depth.floats();
    const settled = rough.floats();
    const tear = tearOf(gain);
    for (let y = 0; y < height; y++) {
      const row = depths.subarray(y * width, (y + 1) * width);
      const out = settled.subarray(y * width, (y + 1) * width);
      const ramps = rampsIn(y);
      ramps.forEach((ramp, index) => {
        const before = index > 0 ? ramps[index - 1] : undefined;
        sharpen(ramp, row, out);
        if (before && before.way > ramp.way && ramp.start - before.end <= 2)
          liftRidge(before, ramp, row, out);
      });
      for (const ramp of ramps) {
        const { start, end, cut } = ramp;
        const foot = stretch(ramp, STRETCH * tear, out);
        spans.push({ y, start: Math.min(start, foot), end: Math.max(end, foot) + 1 });
        if (Math.abs(out[cut + 1] - out[cut]) > tear)
          softEdges.push({ x: cut, y, left: out[cut], right: out[cut + 1] });
      }
    }
    if (spans.length === 0) return { colours, depth: depth.retain() };
    const even = cloneFrame(rough);
    evenOut(spans, rough, even, nearest);
    return { colours, depth: even, softEdges };
  });
}
const MARGIN = 2;

export function smoothSeams({ colours }, edges, { still, gain }) {
  const { width, height } = colours;
  const words = colours.words();
  const margin = MARGIN * scaleOf(width);
  const pixels = [];
  const blends = [];
  for (const { x, y, left, right } of edges) {
    if (y === 0 || y === height - 1) continue;
    const leftLands = x + (left - still) * gain;
    const rightLands = x + 1 + (right - still) * gain;
    const nearLands = left > right ? leftLands : rightLands;
    const first = Math.max(0, Math.round((leftLands < rightLands ? leftLands : nearLands) - margin));
    const last = Math.min(width - 1, Math.round((leftLands < rightLands ? rightLands : nearLands) + margin));
    for (let pixel = y * width + first; pixel <= y * width + last; pixel++) {
      pixels.push(pixel);
      blends.push(mixColours(words[pixel], mixColours(words[pixel - width], words[pixel + width], 128), 128));
    }
  }
  pixels.forEach((pixel, at) => (words[pixel] = blends[at]));
}
