import { clamp, type Size } from '../image/geometry';
import { squaredColourDistance, type Picture } from '../image/picture';
import { createDepthMap, NEAREST, type DepthMap } from './pixels';

/** Samples that span less than this are one surface, and are simply interpolated. */
const LEAST_EDGE = NEAREST / 48;
/** How far apart colours are, squared, when the one counts a quarter as much for the other. */
const COLOUR_SPREAD = 250;

/** The pixel of one length that lies at the middle of each pixel of another. */
function middlesIn(length: number, count: number): Int32Array {
  return Int32Array.from({ length: count }, (_, at) => Math.floor(((at + 0.5) * length) / count));
}

/** Where each of `count` pixels lies among `length` samples, which are at whole numbers. */
function placesIn(length: number, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, at) =>
    clamp(((at + 0.5) * length) / count - 0.5, 0, length - 1),
  );
}

/** 1 for each sample at a step, as opposed to on a slope. */
function bendsIn({ width, height, data }: DepthMap): Uint8Array {
  const bends = new Uint8Array(data.length);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      const across = x > 0 && x < width - 1 ? data[at - 1] - 2 * data[at] + data[at + 1] : 0;
      const down = y > 0 && y < height - 1 ? data[at - width] - 2 * data[at] + data[at + width] : 0;
      if (Math.abs(across) >= LEAST_EDGE || Math.abs(down) >= LEAST_EDGE) bends[at] = 1;
    }
  }
  return bends;
}

/** Without blending, which would put depths between the two sides of an edge. */
export function pickSamples(map: DepthMap, size: Size): DepthMap {
  const columns = middlesIn(map.width, size.width);
  const rows = middlesIn(map.height, size.height);
  const picked = createDepthMap(size);
  rows.forEach((row, y) => {
    for (let x = 0; x < size.width; x++)
      picked.data[y * size.width + x] = map.data[row * map.width + columns[x]];
  });
  return picked;
}

/**
 * A small map at its picture's size. Near an edge in depth, the samples around a pixel are weighed by nearness and by
 * likeness in colour (Kopf and others, 2007). Their weighted median picks a side, and only that side is blended.
 */
export function upsampleAlongEdges({ width, height, data }: DepthMap, picture: Picture): DepthMap {
  const columns = middlesIn(picture.width, width);
  const rows = middlesIn(picture.height, height);
  const out = createDepthMap(picture);
  const [levels, trust, weights] = [0, 1, 2].map(() => new Float64Array(16));
  const sampleAt = (x: number, y: number): number =>
    data[clamp(y, 0, height - 1) * width + clamp(x, 0, width - 1)];
  const rankings = Array.from({ length: 16 }, (_, at) => at);

  function weighed(pixel: number, atX: number, atY: number): number {
    const left = Math.floor(atX) - 1;
    const top = Math.floor(atY) - 1;
    let total = 0;
    for (let at = 0; at < 16; at++) {
      const x = left + (at & 3);
      const y = top + (at >> 2);
      const guide = rows[clamp(y, 0, height - 1)] * picture.width + columns[clamp(x, 0, width - 1)];
      const likeness = COLOUR_SPREAD / (COLOUR_SPREAD + squaredColourDistance(picture.data, pixel, guide));
      total += weights[at] =
        (2 - Math.abs(x - atX)) * (2 - Math.abs(y - atY)) * likeness * likeness * trust[at];
    }
    let below = 0;
    const median = levels[rankings.find((at) => (below += weights[at]) >= total / 2) ?? 0];
    let sum = 0;
    let share = 0;
    for (let at = 0; at < 16; at++) {
      const weight = Math.abs(levels[at] - median) < LEAST_EDGE ? weights[at] : 0;
      sum += weight * levels[at];
      share += weight;
    }
    return sum / share;
  }

  /** A sample that lies between its neighbours' levels has blended the two sides of an edge, and counts for little. */
  function trustIn(x: number, y: number): number {
    const level = sampleAt(x, y);
    const between = (a: number, b: number): number =>
      Math.max(0, Math.min(level - Math.min(a, b), Math.max(a, b) - level));
    const blend =
      Math.max(
        between(sampleAt(x - 1, y), sampleAt(x + 1, y)),
        between(sampleAt(x, y - 1), sampleAt(x, y + 1)),
      ) / LEAST_EDGE;
    return 1 / (1 + 4 * blend * blend);
  }

  /** Loads the 4 × 4 samples around a cell. */
  function load(cellX: number, cellY: number): void {
    for (let at = 0; at < 16; at++) {
      levels[at] = sampleAt(cellX - 1 + (at & 3), cellY - 1 + (at >> 2));
      trust[at] = trustIn(cellX - 1 + (at & 3), cellY - 1 + (at >> 2));
    }
    rankings.sort((a, b) => levels[a] - levels[b]);
  }

  const bends = bendsIn({ width, height, data });
  const acrossPlaces = placesIn(width, picture.width);
  const downPlaces = placesIn(height, picture.height);
  for (let y = 0, pixel = 0; y < picture.height; y++) {
    const top = downPlaces[y] | 0;
    const upper = top * width;
    const lower = Math.min(top + 1, height - 1) * width;
    const v = downPlaces[y] - top;
    for (let x = 0, loaded = -1; x < picture.width; x++, pixel++) {
      const left = acrossPlaces[x] | 0;
      const right = left + 1 < width ? left + 1 : left;
      if (bends[upper + left] | bends[upper + right] | bends[lower + left] | bends[lower + right]) {
        if (loaded !== left) load((loaded = left), top);
        out.data[pixel] = weighed(pixel, acrossPlaces[x], downPlaces[y]) + 0.5;
        continue;
      }
      const first = data[upper + left] + (data[lower + left] - data[upper + left]) * v;
      const second = data[upper + right] + (data[lower + right] - data[upper + right]) * v;
      out.data[pixel] = first + (second - first) * (acrossPlaces[x] - left) + 0.5;
    }
  }
  return out;
}
