// AssemblyScript. Each kernel works on rows or planes in the module's memory, may read and write up to 64 bytes past their
// ends, and has a plain twin in tests/kernels. lib/image/kernels.ts loads them.
export { halveByteRows, rematrixRows, setYuvCoding, yuvToRgbaRow } from './colour';
export { matchLevel, padPlane, setFlowLevel } from './flow';
export { greenChannelRow, mismatchAt } from './match';
export { liftMattes, shareOf, unmixed } from './mattes';
export { packChromaRow, packLumaRow, unpackYuvRow } from './planar';
export { blurColumns, blurRows, chamferDistance } from './planes';
export { mixRows } from './rows';
export { addCarriedField, addSupport, nearbyColourRatio } from './tracking';
export { nextApart, nextUnseen, warpRow } from './warp';
export { halveRows, transformWords } from './words';
