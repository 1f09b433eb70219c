import { clamp, type Box } from '../../../image/geometry';
import { FUTURE, PAST, type Motion, type Setting } from './picture';
import { LARGEST_BLOCK, samplesAt, type Samples, type Workspace } from './workspace';

/** A share of 1, as the kernels count. */
const WHOLE = 32768;

/** Predicts blocks from the pictures before and after. */
export class InterPredictor {
  private readonly widened: Samples;
  private readonly moved: readonly Samples[];

  constructor(private readonly workspace: Workspace) {
    this.widened = workspace.allocateBlock();
    this.moved = [workspace.allocateBlock(), workspace.allocateBlock()];
  }

  /** The prediction lies in `target`, or else, if it needs no work, in a reference. */
  predict({ picture, references }: Setting, box: Box, motion: Motion, target: Samples): Samples {
    const { uses, pastX, pastY, futureX, futureY } = motion;
    if (uses === PAST) return this.fetch(references[0], box, pastX, pastY, target);
    if (uses === FUTURE) return this.fetch(references[1], box, futureX, futureY, target);
    const past = this.fetch(references[0], box, pastX, pastY, this.moved[0]);
    const future = this.fetch(references[1], box, futureX, futureY, this.moved[1]);
    // The nearer reference counts for more.
    const futureShare = Math.round(
      (WHOLE * picture.pastDistance) / (picture.pastDistance + picture.futureDistance),
    );
    this.workspace.kernels.blendBlocks(
      past.address,
      past.stride,
      future.address,
      future.stride,
      target.address,
      target.stride,
      box.width,
      box.height,
      futureShare,
    );
    return target;
  }

  /** Far outside a picture all samples are alike along a row or column, so a block that lies there is fetched from nearer. */
  fetch(samples: Samples, box: Box, x: number, y: number, target: Samples): Samples {
    const { kernels, size } = this.workspace;
    const { width, height } = box;
    const { stride } = samples;
    const own = samplesAt(
      samples,
      clamp(box.left + (x >> 2), -LARGEST_BLOCK - 2, size.width + 1),
      clamp(box.top + (y >> 2), -LARGEST_BLOCK - 2, size.height + 1),
    );
    const across = x & 3;
    const down = y & 3;
    if (!across && !down) return own;
    if (!across || !down) {
      kernels.shiftBlock(
        own.address,
        stride,
        target.address,
        target.stride,
        width,
        height,
        across ? 2 : stride,
        across | down,
      );
      return target;
    }
    const { address: rows, stride: rowStride } = this.widened;
    kernels.shiftBlock(own.address - stride, stride, rows, rowStride, width, height + 3, 2, across);
    kernels.shiftBlock(
      rows + rowStride,
      rowStride,
      target.address,
      target.stride,
      width,
      height,
      rowStride,
      down,
    );
    return target;
  }
}
