// AssemblyScript. Each kernel works on rows or planes in the module's memory, may read and write up to 64 bytes past their
// ends, and has a plain twin in tests/kernels. lib/image/kernels.ts loads them.
export { anaglyphRow } from './anaglyph';
export { halveByteRows, rematrixRows, setYuvCoding, yuvToRgbaRow } from './colour';
export { keepNear, smoothAlong } from './deband';
export { dotProducts } from './features';
export { matchLevel, padPlane, setFlowLevel } from './flow';
export { raiseToSteps, sweepCosts } from './geodesic';
export { addAlongTracks, addThumbnailRow } from './hints';
export { inpaintRun, setInpaintedView } from './inpaint';
export { layMattes, liftMattes, shareOf, unmixed } from './mattes';
export { mirrorRow } from './mirror';
export { learnBit, predictBit } from './mixer';
export { packChromaRow, packLumaRow, unpackYuvRow } from './planar';
export { blurColumns, blurRows, chamferDistance, sumByteRows } from './planes';
export { mixRows } from './rows';
export { addSightings, isAnyOpen, settleSightings } from './sightings';
export { findTemplate, lumaOfWords, makeTemplate, measureChange } from './template';
export { addCarriedField, addSupport, nearbyColourRatio } from './tracking';
export { drawRow, nextApart, nextUnseen, takeRow } from './warp';
export { halveRows, transformWords } from './words';
export {
  addToBlock,
  blendBlocks,
  blockError,
  copyBlock,
  extendLine,
  extendPlane,
  levelSamples,
  multiplyMatrices,
  shiftBlock,
  subtractBlock,
  transposeBlock,
} from './blocks';
export { addToFilter, finishFilter, meanSquaresOfCells, smoothBlock, straightenBlock } from './block-filters';
export {
  deepenLevels,
  floatsOfLevels,
  levelsOfFloats,
  mixLevels,
  poolColumns,
  sumLevelRows,
  sumSquaredSteps,
  widenLevels,
} from './resampling';
export { sharpenRow, weighRow } from './view-weights';
export { findRamps } from './ramps';
export { blendSeams, evenRow, settleRow } from './soft-edges';
