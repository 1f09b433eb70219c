/** The routines of kernels/blocks.ts and kernels/block-filters.ts, which say what each does. */
export interface BlockKernels {
  copyBlock(
    source: number,
    sourceStride: number,
    target: number,
    stride: number,
    width: number,
    height: number,
  ): void;
  shiftBlock(
    source: number,
    sourceStride: number,
    target: number,
    stride: number,
    width: number,
    height: number,
    step: number,
    quarters: number,
  ): void;
  blendBlocks(
    first: number,
    firstStride: number,
    second: number,
    secondStride: number,
    target: number,
    stride: number,
    width: number,
    height: number,
    share: number,
  ): void;
  levelSamples(source: number, target: number, count: number, gain: number, offset: number): void;
  blockError(
    original: number,
    weights: number,
    originalStride: number,
    block: number,
    stride: number,
    width: number,
    height: number,
    knee: number,
  ): number;
  subtractBlock(
    original: number,
    weights: number,
    originalStride: number,
    block: number,
    stride: number,
    residual: number,
    width: number,
    height: number,
  ): void;
  addToBlock(
    block: number,
    blockStride: number,
    residual: number,
    target: number,
    stride: number,
    width: number,
    height: number,
  ): void;
  multiplyMatrices(
    left: number,
    leftColumns: number,
    right: number,
    product: number,
    rows: number,
    inner: number,
    columns: number,
    shift: number,
  ): void;
  extendLine(
    line: number,
    target: number,
    stride: number,
    width: number,
    height: number,
    slope: number,
  ): void;
  transposeBlock(
    source: number,
    sourceStride: number,
    target: number,
    stride: number,
    width: number,
    height: number,
  ): void;
  extendPlane(
    above: number,
    left: number,
    corner: number,
    target: number,
    stride: number,
    width: number,
    height: number,
  ): void;
  smoothBlock(source: number, target: number, stride: number, side: number, limit: number): void;
  straightenBlock(source: number, target: number, stride: number, side: number): void;
  addToFilter(
    original: number,
    other: number,
    otherWeights: number,
    sums: number,
    count: number,
    limit: number,
  ): void;
  finishFilter(original: number, weights: number, sums: number, count: number, usual: number): void;
  meanSquaresOfCells(weights: number, stride: number, target: number, cells: number): void;
}
