import { modelOf } from '../../depth/models';
import { NEAREST, type DepthMap } from '../../depth/pixels';
import type { Depth, Scene } from '../../depth/scene';
import {
  boxAround,
  growBox,
  NEIGHBOUR_X,
  NEIGHBOUR_Y,
  wholeBox,
  type Box,
  type Size,
} from '../../image/geometry';
import { forEachRun, maskBounds } from '../../image/mask';
import { PEAK } from '../depth/soft/workspace';
import { layerOf, LAYERS, layerSize } from './map-layers';

/** How much a sample matters, where it is all its layer's own. */
export const FULL_CARE = 255;
/** The owner of a pixel whose depth does not come from the map, and that of a cell whose pixels have several. */
const NOBODY = LAYERS;
const MIXED = LAYERS + 1;

/** What one layer must hold of a shrunken map. The arrays run row by row through its box, and levels are the coder's. */
export interface LayerPart {
  readonly layer: number;
  readonly box: Box;
  readonly levels: Float32Array;
  readonly cares: Uint8Array;
}

/** A card that stands on the ground reads what lies beneath it. */
const needsMap = ({ model, values }: Depth): boolean =>
  modelOf(model).readsPixels === true || values.onGround === true;

function cellsOf({ left, top, width, height }: Box, divisor: number): Box {
  const first = { left: Math.floor(left / divisor), top: Math.floor(top / divisor) };
  return {
    ...first,
    width: Math.ceil((left + width) / divisor) - first.left,
    height: Math.ceil((top + height) / divisor) - first.top,
  };
}

/** Ring by ring from the `rim`, cells that do not matter take the mean of their neighbours that do, and matter half as much. */
function spread(
  { box: { width, height }, levels, cares }: LayerPart,
  rim: readonly number[],
  rings: number,
): void {
  function forEachNeighbour(cell: number, visit: (other: number) => void): void {
    for (let way = 0; way < 8; way++) {
      const x = (cell % width) + NEIGHBOUR_X[way];
      const y = Math.floor(cell / width) + NEIGHBOUR_Y[way];
      if (x >= 0 && y >= 0 && x < width && y < height) visit(y * width + x);
    }
  }
  for (let ring = 1, inner = rim; ring <= rings; ring++) {
    const outer = new Set<number>();
    for (const cell of inner) forEachNeighbour(cell, (other) => cares[other] === 0 && outer.add(other));
    inner = [...outer];
    for (const cell of inner) {
      let sum = 0;
      let count = 0;
      forEachNeighbour(cell, (other) => {
        if (cares[other] === 0) return;
        sum += levels[other];
        count++;
      });
      levels[cell] = sum / count;
    }
    for (const cell of inner) cares[cell] = FULL_CARE >> Math.min(ring, 3);
  }
}

/** Cuts the shrunken maps of scenes of one size into layers. */
export class LayerCutter {
  private readonly cells: Size;
  /** Pixel -> its layer, and the same for cells. */
  private readonly pixelOwners: Uint8Array;
  private readonly cellOwners: Uint8Array;

  /** A layer runs on for so many `rings` of cells past its outlines, as enlarging reads there, and lossy outlines stray there. */
  constructor(
    private readonly size: Size,
    private readonly divisor: number,
    private readonly rings: number,
    private readonly room: Pick<LayerPart, 'levels' | 'cares'>,
  ) {
    const cells = (this.cells = layerSize(size, divisor));
    this.pixelOwners = new Uint8Array(size.width * size.height);
    this.cellOwners = new Uint8Array(cells.width * cells.height);
  }

  /** `means` has the mean of the map in each cell. Each part lies in the cutter's `room`, until the next. */
  *cut({ background, regions }: Scene, map: DepthMap, means: Float32Array): Generator<LayerPart, void> {
    const { size, cells, pixelOwners, cellOwners } = this;
    const behind = modelOf(background.model).readsPixels ? 0 : NOBODY;
    const boxes = new Map<number, Box>(behind === 0 ? [[0, wholeBox(cells)]] : []);
    const covered: Box[] = [];
    if (regions.length > 0) pixelOwners.fill(behind);
    cellOwners.fill(behind);
    for (const { label, mask, depth } of regions) {
      const bounds = maskBounds(mask);
      if (!bounds) continue;
      const owner = needsMap(depth) ? layerOf(label) : NOBODY;
      const box = growBox(cellsOf(bounds, this.divisor), this.rings, cells);
      forEachRun(mask, bounds, (y, start, end) =>
        pixelOwners.fill(owner, y * size.width + start, y * size.width + end),
      );
      covered.push(box);
      if (owner !== NOBODY) boxes.set(owner, boxAround([box, boxes.get(owner) ?? box]));
    }
    const outlined = covered.length > 0 ? boxAround(covered) : { left: 0, top: 0, width: 0, height: 0 };
    const borders = this.findOwners(outlined);
    for (const [layer, box] of boxes) yield this.partOf(layer, box, map, means, outlined, borders);
  }

  /** Fills in `cellOwners`, and gives the cells that are mixed or lie beside another's. */
  private findOwners({ left, top, width, height }: Box): number[] {
    const { size, cells, divisor, pixelOwners, cellOwners } = this;
    const borders = new Set<number>();
    for (let y = top * divisor; y < Math.min((top + height) * divisor, size.height); y++) {
      const row = Math.floor(y / divisor) * cells.width;
      const end = y * size.width + Math.min((left + width) * divisor, size.width);
      let isFirst = y % divisor === 0;
      for (let pixel = y * size.width + left * divisor, cell = row + left, inCell = 0; pixel < end; pixel++) {
        if (isFirst) cellOwners[cell] = pixelOwners[pixel];
        else if (cellOwners[cell] !== pixelOwners[pixel]) cellOwners[cell] = MIXED;
        isFirst = ++inCell === divisor && y % divisor === 0;
        if (inCell < divisor) continue;
        inCell = 0;
        cell++;
      }
    }
    for (let y = top; y < top + height; y++) {
      for (let x = left, cell = y * cells.width + left; x < left + width; x++, cell++) {
        if (cellOwners[cell] === MIXED) borders.add(cell);
        if (x > 0 && cellOwners[cell] !== cellOwners[cell - 1]) borders.add(cell).add(cell - 1);
        if (y > 0 && cellOwners[cell] !== cellOwners[cell - cells.width])
          borders.add(cell).add(cell - cells.width);
      }
    }
    return [...borders];
  }

  private partOf(
    layer: number,
    box: Box,
    map: DepthMap,
    means: Float32Array,
    outlined: Box,
    borders: readonly number[],
  ): LayerPart {
    const { cells, cellOwners } = this;
    const { left, top, width, height } = box;
    const part = { layer, box, ...this.room };
    for (let y = 0, from = top * cells.width + left; y < height; y++, from += cells.width)
      part.levels.set(means.subarray(from, from + width), y * width);
    part.cares.fill(FULL_CARE, 0, width * height);
    const unsure = layer === 0 ? outlined : box;
    for (let y = unsure.top; y < unsure.top + unsure.height; y++)
      for (let x = unsure.left; x < unsure.left + unsure.width; x++)
        if (cellOwners[y * cells.width + x] !== layer) part.cares[(y - top) * width + x - left] = 0;
    const rim: number[] = [];
    for (const cell of borders) {
      const x = cell % cells.width;
      const y = Math.floor(cell / cells.width);
      const level = this.ownMean(layer, map, x, y);
      if (level === undefined) continue;
      const at = (y - top) * width + x - left;
      part.levels[at] = level;
      part.cares[at] = FULL_CARE;
      rim.push(at);
    }
    spread(part, rim, this.rings);
    return part;
  }

  /** Of the layer's pixels in a cell, if it has any. */
  private ownMean(
    layer: number,
    { width, height, data }: DepthMap,
    cellX: number,
    cellY: number,
  ): number | undefined {
    const { divisor, pixelOwners } = this;
    let sum = 0;
    let count = 0;
    for (let y = cellY * divisor; y < Math.min((cellY + 1) * divisor, height); y++) {
      for (let x = cellX * divisor; x < Math.min((cellX + 1) * divisor, width); x++) {
        if (pixelOwners[y * width + x] !== layer) continue;
        sum += data[y * width + x];
        count++;
      }
    }
    return count > 0 ? (sum * PEAK) / (count * NEAREST) : undefined;
  }
}
