/** The routines of kernels/ for whole maps: debanding, resampling, weighing, and settling soft edges. */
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
  levelAt(row: number, x: number): number;
  findRamps(
    row: number,
    above: number,
    own: number,
    below: number,
    width: number,
    gain: number,
    scale: number,
    rampsAbove: number,
    countAbove: number,
    ramps: number,
  ): number;
  settleRow(
    row: number,
    out: number,
    width: number,
    ramps: number,
    count: number,
    tear: number,
    y: number,
    edges: number,
  ): number;
  evenRow(
    above: number,
    row: number,
    below: number,
    out: number,
    width: number,
    ramps: number,
    count: number,
    nearest: number,
  ): void;
  blendSeams(
    colours: number,
    width: number,
    height: number,
    edges: number,
    count: number,
    still: number,
    gain: number,
    margin: number,
    work: number,
  ): void;
}
