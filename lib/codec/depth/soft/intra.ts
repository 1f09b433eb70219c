import type { Box } from '../../../image/geometry';
import type { CodedPicture } from './picture';
import { LARGEST_BLOCK, PEAK, SMALLEST_BLOCK, type Samples, type Workspace } from './workspace';

/** Directions from 0 up to this turn from the lower left, through the left and the top, to the upper right. */
export const LAST_DIRECTION = 32;
export const PLANE = LAST_DIRECTION + 1;
export const FLAT = LAST_DIRECTION + 2;
const UPPER_LEFT = 16;
/** In 32nds of a sample for each row or column, by how far a direction is from straight. */
const SLOPES = [0, 3, 6, 10, 13, 17, 21, 26, 32];
const LONGEST_SIDE = 2 * LARGEST_BLOCK;

/** Predicts blocks from the samples left of them and above them. */
export class IntraPredictor {
  /** Indices in the workspace's samples of each side's first, which the corner comes just before. */
  private readonly above: number;
  private readonly left: number;
  private readonly turned: Samples;
  private box?: Box;

  constructor(private readonly workspace: Workspace) {
    const line = (): number =>
      workspace.allocate(2 * (LARGEST_BLOCK + LONGEST_SIDE + 16)) / 2 + LARGEST_BLOCK + 8;
    this.above = line();
    this.left = line();
    this.turned = workspace.allocateBlock();
  }

  /** Reads the sides of the block that is predicted next. Each runs on with its last sample where there are no more. */
  surround(picture: CodedPicture, box: Box): void {
    const { shorts } = this.workspace;
    const { left, top, width, height } = (this.box = box);
    const down = picture.samples.stride / 2;
    const first = picture.samples.address / 2 + top * down + left;
    const length = width + height;
    let aboveCount = 0;
    let leftCount = 0;
    while (aboveCount < length && picture.blockAt(left + aboveCount, top - 1)) aboveCount += SMALLEST_BLOCK;
    while (leftCount < length && picture.blockAt(left - 1, top + leftCount)) leftCount += SMALLEST_BLOCK;
    aboveCount = Math.min(aboveCount, picture.size.width - left);
    leftCount = Math.min(leftCount, picture.size.height - top);
    const corner =
      aboveCount || leftCount ? shorts[first - (aboveCount ? down : 0) - (leftCount ? 1 : 0)] : PEAK >> 1;
    shorts[this.above - 1] = shorts[this.left - 1] = corner;
    for (let at = 0; at <= length; at++) {
      shorts[this.above + at] = at < aboveCount ? shorts[first - down + at] : shorts[this.above + at - 1];
      shorts[this.left + at] = at < leftCount ? shorts[first - 1 + at * down] : shorts[this.left + at - 1];
    }
  }

  predict(direction: number, target: Samples): Samples {
    const { above, left, turned } = this;
    const { kernels, shorts } = this.workspace;
    const { width, height } = this.box as Box;
    const { address, stride } = target;
    if (direction === PLANE)
      kernels.extendPlane(2 * above, 2 * left, shorts[above - 1], address, stride, width, height);
    else if (direction === FLAT) this.fillWithMean(target, width, height);
    else if (direction >= UPPER_LEFT) this.extend(above, left, direction - 24, target, width, height);
    else {
      this.extend(left, above, 8 - direction, turned, height, width);
      kernels.transposeBlock(turned.address, turned.stride, address, stride, height, width);
    }
    return target;
  }

  /** A direction that leans back over the corner meets the `other` side, whose samples are then laid before the `main` one's. */
  private extend(
    main: number,
    other: number,
    lean: number,
    target: Samples,
    width: number,
    height: number,
  ): void {
    const { kernels, shorts } = this.workspace;
    const slope = Math.sign(lean) * SLOPES[Math.abs(lean)];
    for (let back = 1; -back - 1 >= (height * slope) >> 5; back++)
      shorts[main - 1 - back] = shorts[other - 1 + Math.min(height, Math.round((32 * back) / -slope))];
    kernels.extendLine(2 * main, target.address, target.stride, width, height, slope);
  }

  private fillWithMean({ address, stride }: Samples, width: number, height: number): void {
    const { shorts } = this.workspace;
    let sum = 0;
    for (let at = 0; at < width; at++) sum += shorts[this.above + at];
    for (let at = 0; at < height; at++) sum += shorts[this.left + at];
    shorts.fill(Math.round(sum / (width + height)), address / 2, address / 2 + width);
    this.workspace.kernels.copyBlock(address, 0, address, stride, width, height);
  }
}
