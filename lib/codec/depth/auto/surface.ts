import type { DepthMap } from '../map';
import { subdivide, type Basis } from './basis';

/** One frame's depth: a weighted sum of its basis. */
export interface Surface {
  readonly basis: Basis;
  readonly step: number;
  /** For each layer, node -> its weight, in steps times its scale. */
  readonly weights: readonly Int32Array[];
}

/** The level at each corner of each finest piece. */
export function cornerLevels({ basis, step, weights }: Surface): Float64Array {
  let above: Float64Array | undefined;
  for (let level = basis.layers.length - 1; level >= 0; level--) {
    const layer = basis.layers[level];
    const { nodes, scales } = layer;
    const own = weights[level];
    const corners = new Float64Array(nodes.length);
    if (above) subdivide(layer, above, corners);
    for (let corner = 0; corner < nodes.length; corner++)
      corners[corner] += own[nodes[corner]] * step * scales[nodes[corner]];
    above = corners;
  }
  return above as Float64Array;
}

/** Sets every pixel to its level times `gain`, rounded and kept within `peak`. */
export function drawSurface(surface: Surface, map: DepthMap, peak: number, gain = 1): DepthMap {
  const out = map.data;
  const corners = cornerLevels(surface);
  const { pieces } = surface.basis;
  const { side } = pieces;
  function drawRun(piece: number, first: number, y: number, start: number, end: number): void {
    const at = 4 * piece;
    const v = (y + 0.5) / side;
    const from = (corners[at] + (corners[at + 2] - corners[at]) * v) * gain;
    const rise = ((corners[at + 1] + (corners[at + 3] - corners[at + 1]) * v) * gain - from) / side;
    for (let x = start, level = from + rise * (x + 0.5) + 0.5; x < end; x++, level += rise)
      out[first + x] = level < 0 ? 0 : level > peak ? peak : level | 0;
  }
  for (let cell = 0; cell + 1 < pieces.firsts.length; cell++) pieces.forEachRun(cell, drawRun);
  return map;
}

/** For each layer, the weights that would carry a surface over onto the next frame's basis, whose finest cells are as large. */
export function carriedWeights(before: Surface, basis: Basis, step: number): Int32Array[] {
  const old = before.basis;
  const { width, height } = basis.pieces.size;
  let matches = basis.firstPixels.map((pixel) => {
    const x = (pixel % width) + basis.origin.x - old.origin.x;
    const y = ((pixel / width) | 0) + basis.origin.y - old.origin.y;
    return x >= 0 && y >= 0 && x < width && y < height ? old.pieces.pieceAt(x, y) : -1;
  });
  return basis.layers.map(({ count, nodes, areas, scales, parents }, level) => {
    const [oldLayer, oldWeights] = [old.layers[level], before.weights[level]];
    const weights = new Int32Array(scales.length);
    const largest = new Float64Array(scales.length);
    const [votes, leads] = [
      new Int32Array(basis.layers.at(level + 1)?.count ?? 0).fill(-1),
      new Float64Array(count),
    ];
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
      const [parent, vote] = [parents[piece], oldLayer.parents[match]];
      leads[parent] += votes[parent] === vote ? areas[piece] : -areas[piece];
      if (leads[parent] < 0) [votes[parent], leads[parent]] = [vote, -leads[parent]];
    }
    matches = votes;
    return weights;
  });
}
