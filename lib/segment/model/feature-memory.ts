import { growBox, isInsideBox, type Box, type Point } from '../../image/geometry';
import type { Mask } from '../../image/mask';
import type { Plane } from '../../image/plane';
import { withScratch } from '../../image/scratch';
import { maskOverCrop, planeOverCrop, sideOf } from './crops';
import { FEATURE_CHANNELS, FEATURE_SIDE, LOGIT_SIDE } from './mask-model';

/** A feature's length, as 16-bit numbers hold it. */
const UNIT = 1 << 14;
const CELL_PIXELS = LOGIT_SIDE / FEATURE_SIDE;
/** Away from the subject, one background cell in so many each way is remembered. */
const FAR_STRIDE = 2;
/** So many of the nearest features vote. One whose cosine is less by the temperature counts e times less. */
const NEIGHBOURS = 7;
const TEMPERATURE = 0.05;
/** In subject sizes: how far around its expected box it is looked for. */
const REACH = 0.25;
/** What a feature's cosine loses for each squared subject size that it lies off its old place, up to the most. */
const PLACE_COST = 0.1;
const MOST_PLACE_COST = 0.05;

/** What a subject and its background looked like to the encoder on one frame. */
export interface Remembered {
  /** Cell by cell, each of length `UNIT`. */
  readonly features: Int16Array;
  /** For each: the share of it that is the subject's, and where it lies from the subject's middle, in subject sizes. */
  readonly shares: Float32Array;
  readonly places: Float32Array;
}

function normalize(features: Int8Array, cell: number, target: Int16Array, at: number): void {
  const first = cell * FEATURE_CHANNELS;
  let squares = 1e-9;
  for (let channel = 0; channel < FEATURE_CHANNELS; channel++) squares += features[first + channel] ** 2;
  const scale = UNIT / Math.sqrt(squares);
  for (let channel = 0; channel < FEATURE_CHANNELS; channel++)
    target[at + channel] = features[first + channel] * scale;
}

function placeBeside(subject: Box, { x, y }: Point): [number, number] {
  const size = sideOf(subject);
  return [(x - subject.left - subject.width / 2) / size, (y - subject.top - subject.height / 2) / size];
}

export function remember(features: Int8Array, crop: Box, mask: Mask, bounds: Box): Remembered {
  const fine = maskOverCrop(mask, crop, LOGIT_SIDE).data;
  const step = sideOf(crop) / FEATURE_SIDE;
  const near = growBox(bounds, 3 * step, mask);
  const cells: number[] = [];
  const shares: number[] = [];
  const places: number[] = [];
  for (let row = 0; (row + 0.5) * step < crop.height; row++) {
    for (let column = 0; (column + 0.5) * step < crop.width; column++) {
      const middle = { x: crop.left + (column + 0.5) * step, y: crop.top + (row + 0.5) * step };
      if (!isInsideBox(middle, near) && (row % FAR_STRIDE > 0 || column % FAR_STRIDE > 0)) continue;
      let inside = 0;
      for (let y = row * CELL_PIXELS; y < (row + 1) * CELL_PIXELS; y++)
        for (let x = column * CELL_PIXELS; x < (column + 1) * CELL_PIXELS; x++)
          inside += fine[y * LOGIT_SIDE + x];
      cells.push(row * FEATURE_SIDE + column);
      shares.push(inside / CELL_PIXELS ** 2);
      places.push(...placeBeside(bounds, middle));
    }
  }
  const kept = new Int16Array(cells.length * FEATURE_CHANNELS);
  cells.forEach((cell, index) => normalize(features, cell, kept, index * FEATURE_CHANNELS));
  return { features: kept, shares: Float32Array.from(shares), places: Float32Array.from(places) };
}

/**
 * How likely each cell of a crop is to be the subject's, by the labels of its nearest remembered features (label
 * propagation, as in Jabri and others 2020). With `expected`, only cells around that box are asked, and features
 * count for more if they lay at the same place in the subject.
 */
export function recall(
  memories: readonly Remembered[],
  features: Int8Array,
  crop: Box,
  expected?: Box,
): Plane {
  return withScratch((scratch) => {
    const addresses = memories.map((memory) => scratch.put(memory.features));
    const products = scratch.reserve(4 * FEATURE_SIDE ** 2);
    const queryAddress = scratch.reserve(2 * FEATURE_CHANNELS);
    const likenesses = scratch.words(products, FEATURE_SIDE ** 2);
    const query = new Int16Array(likenesses.buffer, queryAddress, FEATURE_CHANNELS);
    const nearest = new Float64Array(NEIGHBOURS);
    const labels = new Float64Array(NEIGHBOURS);
    const step = sideOf(crop) / FEATURE_SIDE;
    const reach = expected ? REACH * sideOf(expected) + 2 * step : 0;
    const sought = expected && {
      left: expected.left - reach,
      top: expected.top - reach,
      width: expected.width + 2 * reach,
      height: expected.height + 2 * reach,
    };
    const placeCost = expected ? PLACE_COST : 0;
    return planeOverCrop(crop, FEATURE_SIDE, 0, (x, y) => {
      if (sought && !isInsideBox({ x, y }, sought)) return 0;
      const [across, down] = placeBeside(expected ?? crop, { x, y });
      normalize(
        features,
        Math.floor((y - crop.top) / step) * FEATURE_SIDE + Math.floor((x - crop.left) / step),
        query,
        0,
      );
      nearest.fill(-Infinity);
      memories.forEach(({ shares, places }, index) => {
        scratch.kernels.dotProducts(
          queryAddress,
          addresses[index],
          products,
          shares.length,
          FEATURE_CHANNELS,
        );
        for (let at = 0; at < shares.length; at++) {
          const cosine = likenesses[at] / (UNIT * UNIT);
          if (cosine <= nearest[NEIGHBOURS - 1]) continue;
          const apart = (places[2 * at] - across) ** 2 + (places[2 * at + 1] - down) ** 2;
          const likeness = cosine - Math.min(placeCost * apart, MOST_PLACE_COST);
          let rank = NEIGHBOURS - 1;
          if (likeness <= nearest[rank]) continue;
          for (; rank > 0 && nearest[rank - 1] < likeness; rank--) {
            nearest[rank] = nearest[rank - 1];
            labels[rank] = labels[rank - 1];
          }
          nearest[rank] = likeness;
          labels[rank] = shares[at];
        }
      });
      let total = 0;
      let sum = 0;
      for (let rank = 0; rank < NEIGHBOURS; rank++) {
        const weight = Math.exp((nearest[rank] - nearest[0]) / TEMPERATURE);
        total += weight;
        sum += weight * labels[rank];
      }
      return sum / total;
    });
  });
}
