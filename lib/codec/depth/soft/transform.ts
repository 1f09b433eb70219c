import type { Size } from '../../../image/geometry';
import { exactCos } from '../../entropy/exact-math';
import { LARGEST_BLOCK, SMALLEST_BLOCK, type Samples, type Workspace } from './workspace';

/** A block has no more frequencies than this each way. Finer detail takes smaller blocks. */
export const FREQUENCIES = 16;
export const COARSEST_QUANTIZER = 27;
const BASIS_BITS = 12;

export function stepOf(quantizer: number): number {
  return (quantizer & 1 ? 3 : 2) << (quantizer >> 1);
}

/** A block's coefficients by rising diagonals, each from its lower left end. */
export interface Scan {
  readonly across: Uint8Array;
  readonly down: Uint8Array;
}

function scanOver(side: number): Scan {
  const across: number[] = [];
  const down: number[] = [];
  for (let diagonal = 0; diagonal < 2 * side - 1; diagonal++) {
    for (let x = Math.max(0, diagonal - side + 1); x <= Math.min(diagonal, side - 1); x++) {
      across.push(x);
      down.push(diagonal - x);
    }
  }
  return { across: Uint8Array.from(across), down: Uint8Array.from(down) };
}

const SCANS = [scanOver(SMALLEST_BLOCK), scanOver(FREQUENCIES)];

export function scanOf({ width }: Size): Scan {
  return SCANS[Number(width > SMALLEST_BLOCK)];
}

/** Addresses of the orthonormal DCT-II of one length, with a row for each frequency, and with a row for each sample. */
interface Basis {
  readonly byFrequency: number;
  readonly bySample: number;
}

function basisIn(workspace: Workspace, length: number): Basis {
  const count = Math.min(length, FREQUENCIES);
  const byFrequency = workspace.allocate(4 * count * length);
  const bySample = workspace.allocate(4 * count * length);
  for (let frequency = 0; frequency < count; frequency++) {
    const scale = (1 << BASIS_BITS) * Math.sqrt((frequency ? 2 : 1) / length);
    for (let at = 0; at < length; at++) {
      const value = Math.round(scale * exactCos((frequency * (2 * at + 1)) / (4 * length)));
      workspace.words[byFrequency / 4 + frequency * length + at] = value;
      workspace.words[bySample / 4 + at * count + frequency] = value;
    }
  }
  return { byFrequency, bySample };
}

/** The DCT of a block, in whole numbers. */
export class Transform {
  /** The addresses of a word for each sample, and of one for each coefficient, with no gap between rows. */
  readonly residual: number;
  readonly coefficients: number;
  private readonly halfway: number;
  private readonly bases: Basis[] = [];

  constructor(private readonly workspace: Workspace) {
    for (let length = SMALLEST_BLOCK; length <= LARGEST_BLOCK; length *= 2)
      this.bases[length >> 3] = basisIn(workspace, length);
    this.residual = workspace.allocate(4 * LARGEST_BLOCK * LARGEST_BLOCK);
    this.coefficients = workspace.allocate(4 * FREQUENCIES * FREQUENCIES);
    this.halfway = workspace.allocate(4 * FREQUENCIES * LARGEST_BLOCK);
  }

  /** From `residual` to `coefficients`. */
  forward({ width, height }: Size): void {
    const { kernels } = this.workspace;
    const { bases, halfway } = this;
    const columns = Math.min(width, FREQUENCIES);
    const rows = Math.min(height, FREQUENCIES);
    kernels.multiplyMatrices(
      bases[height >> 3].byFrequency,
      height,
      this.residual,
      halfway,
      rows,
      height,
      width,
      BASIS_BITS,
    );
    kernels.multiplyMatrices(
      halfway,
      width,
      bases[width >> 3].bySample,
      this.coefficients,
      rows,
      width,
      columns,
      BASIS_BITS,
    );
  }

  /** Adds a coded residual to a prediction. */
  reconstruct(
    size: Size,
    levels: readonly number[],
    quantizer: number,
    prediction: Samples,
    target: Samples,
  ): void {
    const { kernels, words } = this.workspace;
    const { bases, halfway, residual, coefficients } = this;
    const { width, height } = size;
    const { across, down } = scanOf(size);
    const step = stepOf(quantizer);
    const first = coefficients / 4;
    let columns = 0;
    let rows = 0;
    words.fill(0, first, first + FREQUENCIES * FREQUENCIES);
    for (let at = 0; at < levels.length; at++) {
      if (levels[at] === 0) continue;
      words[first + down[at] * FREQUENCIES + across[at]] = levels[at] * step;
      columns = Math.max(columns, across[at] + 1);
      rows = Math.max(rows, down[at] + 1);
    }
    // Two more bits are kept between the passes.
    kernels.multiplyMatrices(
      coefficients,
      FREQUENCIES,
      bases[width >> 3].byFrequency,
      halfway,
      rows,
      columns,
      width,
      BASIS_BITS - 2,
    );
    kernels.multiplyMatrices(
      bases[height >> 3].bySample,
      Math.min(height, FREQUENCIES),
      halfway,
      residual,
      height,
      rows,
      width,
      BASIS_BITS + 2,
    );
    kernels.addToBlock(
      prediction.address,
      prediction.stride,
      residual,
      target.address,
      target.stride,
      width,
      height,
    );
  }
}
