/** The routines of kernels/deband.ts, kernels/resampling.ts and kernels/view-weights.ts, which say what each does. */
export interface MapKernels {
  smoothAlong(
    plane: number,
    target: number,
    width: number,
    height: number,
    isAcross: boolean,
    limit: number,
  ): void;
  keepNear(floats: number, given: number, count: number, limit: number): void;
  widenLevels(source: number, cells: number, shares: number, target: number, count: number): void;
  mixLevels(upper: number, lower: number, target: number, count: number, share: number): void;
  deepenLevels(source: number, target: number, count: number): void;
  sumLevelRows(rows: number, stride: number, count: number, sums: number, width: number): void;
  sumSquaredSteps(rows: number, stride: number, count: number, sums: number, width: number): void;
  poolColumns(sums: number, target: number, width: number, divisor: number, scale: number): void;
  levelsOfFloats(floats: number, target: number, count: number, gain: number): void;
  floatsOfLevels(levels: number, target: number, count: number, gain: number, offset: number): void;
  sharpenRow(above: number, row: number, below: number, target: number, width: number, amount: number): void;
  weighRow(
    above: number,
    row: number,
    below: number,
    energy: number,
    cares: number,
    target: number,
    width: number,
    slope: number,
    scale: number,
  ): void;
}
