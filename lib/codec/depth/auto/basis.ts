import type { Point } from '../../../image/geometry';
import type { CrackMap } from '../cracks/crack-map';
import { FRESH, type Allocator } from '../allocator';
import { UnionFind } from '../union-find';
import { Pieces, type Links } from './pieces';

/**
 * One grid of the pyramid. Its cells are cut into pieces by the edges, and a piece is bilinear between four corners:
 * top left, top right, bottom left, bottom right. Corners of pieces that touch are one node. So a node's hat function
 * stops at an edge, and the far side has a node of its own at the same grid point.
 */
export interface Layer {
  readonly count: number;
  /** Piece -> its cell, counted from the grid's origin. */
  readonly cellX: Int32Array;
  readonly cellY: Int32Array;
  /** Piece -> its pixels. */
  readonly areas: Float64Array;
  /** Piece × 4 + corner -> the sum of that corner's weight over the piece. */
  readonly masses: Float64Array;
  /** Piece × 4 + corner -> its node. Nodes are numbered as they first appear. */
  readonly nodes: Int32Array;
  /** Piece -> the one that holds it in the next layer. */
  parents: Int32Array;
  /** Piece -> the region that it is part of. */
  readonly regions: Int32Array;
  /** Node -> its step, in units of the frame's, or 0 if it is never coded. */
  readonly scales: Float64Array;
  /** Node -> 0 if it is a sliver, 1 if it is cut, and 2 if it is whole. */
  readonly fullness: Uint8Array;
}

/** [quadrant × 16 + a piece's corner × 4 + its parent's corner] -> the weight of the one in the other. */
export const SUBDIVISION = Float64Array.from({ length: 64 }, (_, at) => {
  const u = (((at >> 4) & 1) + ((at >> 2) & 1)) / 2;
  const v = ((at >> 5) + ((at >> 3) & 1)) / 2;
  return (at & 1 ? u : 1 - u) * (at & 2 ? v : 1 - v);
});

export function quadrantOf({ cellX, cellY }: Layer, piece: number): number {
  return (cellX[piece] & 1) + 2 * (cellY[piece] & 1);
}

/** Sets each piece's four corners from its parent's. */
export function subdivide(layer: Layer, above: Float64Array, corners: Float64Array): void {
  for (let piece = 0, at = 0; piece < layer.count; piece++, at += 4) {
    const from = 4 * layer.parents[piece];
    const isRight = layer.cellX[piece] & 1;
    const isLower = layer.cellY[piece] & 1;
    const own = isRight + 2 * isLower;
    const shared = above[from + own];
    corners[at + own] = shared;
    corners[at + (own ^ 1)] = (shared + above[from + (own ^ 1)]) / 2;
    corners[at + (own ^ 2)] = (shared + above[from + (own ^ 2)]) / 2;
    corners[at + (own ^ 3)] = (above[from] + above[from + 1] + above[from + 2] + above[from + 3]) / 4;
  }
}

/** The transpose of `subdivide`: sums over pieces' corners become sums over their parents'. */
export function gather(layer: Layer, sums: Float64Array, above: Float64Array): void {
  above.fill(0);
  for (let piece = 0, at = 0; piece < layer.count; piece++, at += 4) {
    const to = 4 * layer.parents[piece];
    const own = quadrantOf(layer, piece);
    const beside = sums[at + (own ^ 1)] / 2;
    const below = sums[at + (own ^ 2)] / 2;
    const middle = sums[at + (own ^ 3)] / 4;
    above[to + own] += sums[at + own] + beside + below + middle;
    above[to + (own ^ 1)] += beside + middle;
    above[to + (own ^ 2)] += below + middle;
    above[to + (own ^ 3)] += middle;
  }
}

function createLayer(count: number, nodes: { labels: Int32Array; count: number }, memory: Allocator): Layer {
  return {
    count,
    cellX: memory.ints(count),
    cellY: memory.ints(count),
    areas: memory.floats(count),
    masses: memory.floats(4 * count),
    nodes: nodes.labels,
    parents: memory.ints(0),
    regions: memory.ints(count),
    scales: memory.floats(nodes.count),
    fullness: memory.bytes(nodes.count),
  };
}

function linkedLayer(count: number, { sideways, downward }: Links, memory: Allocator): Layer {
  const corners = new UnionFind(4 * count, memory);
  for (let at = 0; at < sideways.length; at += 2) {
    corners.join(4 * sideways[at] + 1, 4 * sideways[at + 1]);
    corners.join(4 * sideways[at] + 3, 4 * sideways[at + 1] + 2);
  }
  for (let at = 0; at < downward.length; at += 2) {
    corners.join(4 * downward[at] + 2, 4 * downward[at + 1]);
    corners.join(4 * downward[at] + 3, 4 * downward[at + 1] + 1);
  }
  return createLayer(count, corners.numbered(), memory);
}

/** Joins a layer's pieces across the links for which `isWithin` holds, and returns the other links as they are between the joined ones. */
function joinPieces(
  layer: Layer,
  links: Links,
  isWithin: (cells: Int32Array, piece: number) => boolean,
  memory: Allocator,
): { count: number; links: Links } {
  const sets = new UnionFind(layer.count, memory);
  const both = [
    [links.sideways, layer.cellX],
    [links.downward, layer.cellY],
  ];
  for (const [pairs, cells] of both)
    for (let at = 0; at < pairs.length; at += 2)
      if (isWithin(cells, pairs[at])) sets.join(pairs[at], pairs[at + 1]);
  const { labels, count } = sets.numbered();
  layer.parents = labels;
  const [sideways, downward] = both.map(([pairs, cells]) => {
    const lastPartner = memory.ints(count).fill(-1);
    let kept = 0;
    for (let at = 0; at < pairs.length; at += 2) {
      const a = labels[pairs[at]];
      const b = labels[pairs[at + 1]];
      if (isWithin(cells, pairs[at]) || lastPartner[a] === b) continue;
      pairs[kept++] = a;
      pairs[kept++] = lastPartner[a] = b;
    }
    return pairs.subarray(0, kept);
  });
  return { count, links: { sideways, downward } };
}

/** A region has nodes only in layers whose cells are under this many times its area. */
const CELL_TO_REGION = 4;

/** Nor has it one whose mean weight over its pieces is under one part in this. */
const SLIVER = 12;

/** The functions that a frame's surface is a sum of: hats on grids from fine to coarse, then a constant for each region. */
export class Basis {
  readonly pieces: Pieces;
  readonly layers: Layer[] = [];
  /** Finest piece -> its first pixel. */
  readonly firstPixels: Int32Array;
  private readonly regionPixels: Int32Array;

  /** `origin` is the picture's place on the grid. Regions that do not matter are left out. */
  constructor(
    readonly cracks: CrackMap,
    finest: number,
    readonly origin: Point,
    matters: (pixel: number) => boolean = () => true,
    memory = FRESH,
  ) {
    this.pieces = new Pieces(cracks, finest, origin, memory);
    this.firstPixels = memory.ints(this.pieces.count);
    let links = this.pieces.links();
    let layer = this.finestLayer(links, memory);
    for (let side = 2 << finest; side < Math.max(cracks.size.width, cracks.size.height); side *= 2) {
      const joined = joinPieces(layer, links, (cells, piece) => (cells[piece] & 1) === 0, memory);
      links = joined.links;
      layer = this.stack(layer, linkedLayer(joined.count, links, memory));
    }
    const { count } = joinPieces(layer, links, () => true, memory);
    const labels = Int32Array.from({ length: 4 * count }, (_, corner) => corner >> 2);
    const top = this.stack(layer, createLayer(count, { labels, count }, memory));
    this.layers.push(top);
    for (let region = 0; region < count; region++) top.regions[region] = region;
    for (let level = this.layers.length - 2; level >= 0; level--) {
      const { regions } = this.layers[level + 1];
      const { parents, regions: own } = this.layers[level];
      for (let piece = 0; piece < own.length; piece++) own[piece] = regions[parents[piece]];
    }
    this.regionPixels = memory.ints(count);
    for (let piece = this.pieces.count - 1; piece >= 0; piece--)
      this.regionPixels[this.layers[0].regions[piece]] = this.firstPixels[piece];
    const sizes = top.areas.map((area, region) => (matters(this.regionPixels[region]) ? area : 0));
    this.layers.forEach((each, level) =>
      weighNodes(each, each === top ? 0 : 1 << (2 * (finest + level)), sizes, memory),
    );
  }

  /** Whether it leaves out just the regions that do not matter. */
  suits(matters: (pixel: number) => boolean = () => true): boolean {
    const { scales } = this.layers[this.layers.length - 1];
    return this.regionPixels.every((pixel, region) => matters(pixel) === scales[region] > 0);
  }

  private finestLayer(links: Links, memory: Allocator): Layer {
    const { pieces, origin, firstPixels } = this;
    const { firsts, side, shift, columns } = pieces;
    const layer = linkedLayer(pieces.count, links, memory);
    const { areas, masses } = layer;
    const addRun = (piece: number, first: number, y: number, start: number, end: number): void => {
      const length = end - start;
      const right = (length * (start + end)) / (2 * side);
      const v = (y + 0.5) / side;
      if (areas[piece] === 0) firstPixels[piece] = first + start;
      areas[piece] += length;
      masses[4 * piece] += (length - right) * (1 - v);
      masses[4 * piece + 1] += right * (1 - v);
      masses[4 * piece + 2] += (length - right) * v;
      masses[4 * piece + 3] += right * v;
    };
    for (let cell = 0; cell + 1 < firsts.length; cell++) {
      const first = firsts[cell];
      for (let piece = first; piece < firsts[cell + 1]; piece++) {
        layer.cellX[piece] = (origin.x >> shift) + (cell % columns);
        layer.cellY[piece] = (origin.y >> shift) + ((cell / columns) | 0);
      }
      if (pieces.isWhole(cell)) {
        areas[first] = side * side;
        for (let corner = 4 * first; corner < 4 * first + 4; corner++) masses[corner] = (side * side) / 4;
        firstPixels[first] = pieces.topOf(cell) * pieces.size.width + pieces.leftOf(cell);
      } else pieces.forEachRun(cell, addRun);
    }
    return layer;
  }

  private stack(layer: Layer, above: Layer): Layer {
    for (let piece = 0; piece < layer.count; piece++) {
      const parent = layer.parents[piece];
      above.cellX[parent] = layer.cellX[piece] >> 1;
      above.cellY[parent] = layer.cellY[piece] >> 1;
      above.areas[parent] += layer.areas[piece];
    }
    gather(layer, layer.masses, above.masses);
    this.layers.push(layer);
    return above;
  }
}

/** A step of one changes the picture by about as much at every node. */
function weighNodes(
  { count, nodes, masses, areas, regions, scales, fullness }: Layer,
  cellArea: number,
  regionSizes: Float64Array,
  memory: Allocator,
): void {
  const supports = memory.floats(scales.length);
  for (let piece = 0; piece < count; piece++) {
    if (
      regionSizes[regions[piece]] * CELL_TO_REGION <= cellArea ||
      (cellArea > 0 && regionSizes[regions[piece]] < 4)
    )
      continue;
    for (let corner = 4 * piece; corner < 4 * piece + 4; corner++) {
      scales[nodes[corner]] += masses[corner];
      supports[nodes[corner]] += areas[piece];
    }
  }
  for (let node = 0; node < scales.length; node++) {
    const mass = scales[node];
    fullness[node] = mass >= cellArea ? 2 : mass >= cellArea / 4 ? 1 : 0;
    scales[node] = mass * SLIVER > supports[node] ? Math.sqrt(supports[node]) / mass : 0;
  }
}
