// AssemblyScript. Each kernel works on rows in the module's memory, may read and write up to 64 bytes past their
// ends, and has a plain twin in tests/kernels. lib/image/kernels.ts loads them.
export { halveRows, rematrixRows, rgbaToYuvRows, setYuvCoding, yuvToHalfRow, yuvToRgbaRow } from './colour';
export { greenChannelRow, mismatchAt } from './match';
export { mixRows } from './rows';
export { nextApart, nextUnseen, warpRow } from './warp';
