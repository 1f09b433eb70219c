import { clamp } from '../../../image/geometry';
import type { DepthMap } from '../map';
import { FRESH } from '../allocator';
import { subdivide, type Basis } from './basis';

/** One frame's depth: a weighted sum of its basis. */
export interface HatSurface {
  readonly basis: Basis;
  readonly step: number;
  /** For each layer, node -> its weight, in steps times its scale. */
  readonly weights: readonly Int32Array[];
}

/** Along a row, levels are in fixed point. */
const UNIT_BITS = 12;
const UNIT = 1 << UNIT_BITS;

/** The level at each corner of each finest piece. */
export function cornerLevels({ basis, step, weights }: HatSurface, memory = FRESH): Float64Array {
  let above: Float64Array | undefined;
  for (let level = basis.layers.length - 1; level >= 0; level--) {
    const layer = basis.layers[level];
    const { nodes, scales } = layer;
    const own = weights[level];
    const corners = memory.floats(nodes.length);
    if (above) subdivide(layer, above, corners);
    for (let corner = 0; corner < nodes.length; corner++)
      corners[corner] += own[nodes[corner]] * step * scales[nodes[corner]];
    above = corners;
  }
  return above as Float64Array;
}

/** Sets every pixel to its level times `gain`, rounded and kept within `peak`. */
export function drawSurface(
  surface: HatSurface,
  map: DepthMap,
  peak: number,
  gain = 1,
  memory = FRESH,
): DepthMap {
  const out = map.data;
  const corners = cornerLevels(surface, memory);
  const { pieces } = surface.basis;
  const { side } = pieces;
  function drawRun(piece: number, first: number, y: number, start: number, end: number): void {
    const at = 4 * piece;
    const v = (y + 0.5) / side;
    const from = (corners[at] + (corners[at + 2] - corners[at]) * v) * gain;
    const rise = ((corners[at + 1] + (corners[at + 3] - corners[at + 1]) * v) * gain - from) / side;
    const stride = Math.round(rise * UNIT);
    const level = Math.round((from + rise * (start + 0.5) + 0.5) * UNIT);
    const last = level + (end - start - 1) * stride;
    if (level >= 0 && last >= 0 && level <= peak * UNIT && last <= peak * UNIT) {
      for (
        let pixel = first + start, sum = level | 0;
        pixel < first + end;
        pixel++, sum = (sum + (stride | 0)) | 0
      )
        out[pixel] = sum >> UNIT_BITS;
    } else {
      for (let x = start; x < end; x++)
        out[first + x] = clamp((level + (x - start) * stride) / UNIT, 0, peak);
    }
  }
  for (let cell = 0; cell + 1 < pieces.firsts.length; cell++) pieces.forEachRun(cell, drawRun);
  return map;
}

/** For each layer, the weights that would carry a surface over onto the next frame's basis, whose finest cells are as large. */
export function carriedWeights(before: HatSurface, basis: Basis, step: number, memory = FRESH): Int32Array[] {
  const old = before.basis;
  const { width, height } = basis.pieces.size;
  let matches = memory.ints(basis.firstPixels.length);
  for (let piece = 0; piece < matches.length; piece++) {
    const x = (basis.firstPixels[piece] % width) + basis.origin.x - old.origin.x;
    const y = ((basis.firstPixels[piece] / width) | 0) + basis.origin.y - old.origin.y;
    matches[piece] = x >= 0 && y >= 0 && x < width && y < height ? old.pieces.pieceAt(x, y) : -1;
  }
  return basis.layers.map(({ count, nodes, areas, scales, parents }, level) => {
    const oldLayer = old.layers[level];
    const oldWeights = before.weights[level];
    const weights = memory.ints(scales.length);
    const largest = memory.floats(scales.length);
    const votes = memory.ints(basis.layers.at(level + 1)?.count ?? 0).fill(-1);
    const leads = memory.floats(count);
    for (let piece = 0; piece < count; piece++) {
      const match = matches[piece];
      if (match < 0) continue;
      for (let corner = 0; corner < 4; corner++) {
        const node = nodes[4 * piece + corner];
        if (areas[piece] <= largest[node] || scales[node] === 0) continue;
        const oldNode = oldLayer.nodes[4 * match + corner];
        largest[node] = areas[piece];
        weights[node] = Math.round(
          (oldWeights[oldNode] * before.step * oldLayer.scales[oldNode]) / (step * scales[node]),
        );
      }
      if (votes.length === 0) continue;
      // A parent takes the match that most of its area leads to, by Boyer and Moore's vote.
      const parent = parents[piece];
      const vote = oldLayer.parents[match];
      leads[parent] += votes[parent] === vote ? areas[piece] : -areas[piece];
      if (leads[parent] < 0) {
        votes[parent] = vote;
        leads[parent] = -leads[parent];
      }
    }
    matches = votes;
    return weights;
  });
}
