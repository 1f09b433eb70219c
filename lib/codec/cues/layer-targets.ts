// Depth is judged by the view that it makes. An error in depth shifts a pixel along its row, and that shows as far as the
// picture changes along the row. So a sample's squared weight follows the energy of the luma's steps around it (Kim and
// others, 2009). kernels/view-weights.ts bends that in four ways, each found by measuring views:
// - It takes the energy to the power of 3/4, since a shift does less to fine texture than its slope foretells.
// - Samples beside an edge in depth count for more. Synthesis takes the levels of its two sides from them.
// - Samples on a thin ridge count for far more. If blur lowers it, a whole wire or branch lands in the wrong place.
// - Samples on an edge's ramp count for less. Synthesis makes a step of it, where the picture has one.
import { modelOf } from '../../depth/models';
import { NEAREST, type DepthMap } from '../../depth/pixels';
import type { Scene } from '../../depth/scene';
import type { Box, Size } from '../../image/geometry';
import { openKernels, type Kernels } from '../../image/kernels';
import type { Luma } from '../../image/luma';
import { UNIT_WEIGHT, type Target } from '../depth/soft/target';
import { PEAK } from '../depth/soft/workspace';
import { FULL_CARE, LayerCutter } from './layer-parts';
import { layerSize } from './map-layers';

/** The weight at which the luma steps by 1 from pixel to pixel, on the straight line that the weights follow. */
const STEP_WEIGHT = 500;
/** The bent weights meet that line at steps of about 5.5. */
const WEIGHT_SCALE = 1.53 * STEP_WEIGHT;
/** A shift never makes a pixel much more wrong than its surroundings differ, so errors of more levels than this are not squared. */
const VIEW_KNEE = 8;
/** In samples. Edges in depth and in the picture never quite meet, and weights that change fast code badly. */
const ENERGY_RADIUS = 2;
/** Undoes most of the blur of shrinking and then enlarging. */
const SHARPENING = 0.17;
/** Viewers can turn the parallax up, so the map is coded for at least this much, in percent. */
const LEAST_PARALLAX = 2;
/** The same for a layer that uses only a part of the range of depth. */
const LEAST_RANGE = 0.5;

export interface MappedFrame {
  readonly scene: Scene;
  readonly map: DepthMap;
  readonly luma: Luma;
}

/** In pixels, between the camera's view and an eye's, from the farthest level to the nearest. */
export function fullShiftOf({ background, regions, stereo, width }: Scene): number {
  const ranges = [background, ...regions.map(({ depth }) => depth)]
    .filter(({ model }) => modelOf(model).readsPixels)
    .map(({ values }) => Math.abs((values.near as number) - (values.far as number)));
  return (Math.max(LEAST_RANGE, ...ranges) * Math.max(LEAST_PARALLAX, stereo.parallax) * width) / 200;
}

type Room = Record<
  'rows' | 'sums' | 'means' | 'energy' | 'levels' | 'cares' | 'sharp' | 'weights',
  Uint8Array<ArrayBuffer>
>;

const floatsIn = ({ buffer, byteOffset, length }: Uint8Array<ArrayBuffer>): Float32Array =>
  new Float32Array(buffer, byteOffset, length / 4);

/** Makes the targets that are coded for scenes of one size. */
export class LayerTargets {
  readonly cells: Size;
  private readonly cutter: LayerCutter;
  private readonly kernels: Kernels;
  /** It is kept, as touching fresh memory would cost as much as the work. */
  private readonly room: Room;

  /** `tolerance` is how many pixels the coded outlines may stray by. */
  constructor(
    private readonly size: Size,
    readonly divisor: number,
    tolerance: number,
  ) {
    const cells = (this.cells = layerSize(size, divisor));
    const count = cells.width * cells.height;
    const { kernels, buffers } = openKernels(
      2 * divisor * size.width,
      8 * size.width,
      4 * count,
      4 * count,
      4 * count,
      count,
      2 * count,
      2 * count,
    );
    const [rows, sums, means, energy, levels, cares, sharp, weights] = buffers;
    this.kernels = kernels;
    this.room = { rows, sums, means, energy, levels, cares, sharp, weights };
    this.cutter = new LayerCutter(size, divisor, 2 + Math.ceil(tolerance / divisor), {
      levels: floatsIn(levels),
      cares,
    });
  }

  /** By layer. `lambda` is the squared error in the view's levels that a bit is worth. */
  of({ scene, map, luma }: MappedFrame, lambda: number): Map<number, Target> {
    const { divisor, kernels, cells } = this;
    const { means, energy, levels: spare, sums } = this.room;
    this.shrink(map.data, map.width, kernels.sumLevelRows, PEAK / NEAREST, means);
    this.shrink(luma.data, luma.stride, kernels.sumSquaredSteps, 1 / 2, energy);
    kernels.blurRows(energy.byteOffset, spare.byteOffset, cells.width, cells.height, ENERGY_RADIUS);
    kernels.blurColumns(
      spare.byteOffset,
      energy.byteOffset,
      sums.byteOffset,
      cells.width,
      cells.height,
      ENERGY_RADIUS,
    );
    const shift = fullShiftOf(scene) / PEAK;
    // One level of error in the view, as the coder counts errors.
    const unit = STEP_WEIGHT / UNIT_WEIGHT / shift;
    const worth = {
      knee: Math.min(32767, Math.ceil(VIEW_KNEE * unit)),
      lambda: (lambda * unit * unit) / (divisor * divisor),
    };
    const targets = new Map<number, Target>();
    for (const { layer, box } of this.cutter.cut(scene, map, floatsIn(means)))
      targets.set(layer, { ...worth, ...this.weighed(box, shift / divisor) });
    return targets;
  }

  /** Writes the mean in each cell, times `scale`, of what `sumRows` adds up. */
  private shrink(
    data: Uint8Array | Uint16Array,
    stride: number,
    sumRows: Kernels['sumLevelRows'],
    scale: number,
    target: Uint8Array,
  ): void {
    const { size, cells, divisor, kernels } = this;
    const { rows, sums } = this.room;
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    const rowBytes = size.width * data.BYTES_PER_ELEMENT;
    for (let y = 0; y < cells.height; y++) {
      const count = Math.min(divisor, size.height - y * divisor);
      for (let row = 0; row < count; row++) {
        const first = (y * divisor + row) * stride * data.BYTES_PER_ELEMENT;
        rows.set(bytes.subarray(first, first + rowBytes), row * rowBytes);
      }
      sumRows(rows.byteOffset, rowBytes, count, sums.byteOffset, size.width);
      kernels.poolColumns(
        sums.byteOffset,
        target.byteOffset + 4 * y * cells.width,
        size.width,
        divisor,
        scale / count,
      );
    }
  }

  /** The part that the cutter has just made. */
  private weighed(box: Box, slope: number): Pick<Target, 'box' | 'levels' | 'weights'> {
    const { left, top, width, height } = box;
    const { kernels, cells, divisor } = this;
    const { energy, levels, cares, sharp, weights } = this.room;
    for (let y = 0, at = 0; y < height; y++, at += width) {
      const row = levels.byteOffset + 4 * at;
      const above = y > 0 ? row - 4 * width : row;
      const below = y + 1 < height ? row + 4 * width : row;
      const energyRow = energy.byteOffset + 4 * ((top + y) * cells.width + left);
      kernels.sharpenRow(above, row, below, sharp.byteOffset + 2 * at, width, divisor > 1 ? SHARPENING : 0);
      kernels.weighRow(
        above,
        row,
        below,
        energyRow,
        cares.byteOffset + at,
        weights.byteOffset + 2 * at,
        width,
        slope,
        WEIGHT_SCALE / FULL_CARE,
      );
    }
    const copyOf = ({ buffer, byteOffset }: Uint8Array): Int16Array =>
      new Int16Array(buffer, byteOffset, width * height).slice();
    return { box, levels: copyOf(sharp), weights: copyOf(weights) };
  }
}
