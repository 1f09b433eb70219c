import { EAST, SOUTH, STEP_X, STEP_Y, type Outline } from '../../../contour/outline';
import type { Size } from '../../../image/geometry';
import { FRESH } from '../allocator';
import type { Regions } from '../regions';
import { UnionFind } from '../union-find';

/** Corners beyond the picture on each side, so that looking around one needs no bounds. */
const MARGIN = 3;

/** The headings set in four bits -> how many there are. */
export const DEGREE = Uint8Array.of(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);

/** A set of the cracks between a picture's pixels. Corners are numbered in raster order. */
export class CrackMap {
  readonly stride: number;
  /** Corner -> a bit for each heading in which a crack leaves it. */
  readonly data: Uint8Array;
  /** Heading -> what it adds to a corner's number. */
  readonly step: Int32Array;
  /** Every corner that has had a crack, in no order. */
  readonly corners: number[] = [];

  constructor(
    readonly size: Size,
    memory = FRESH,
  ) {
    this.stride = size.width + 1 + 2 * MARGIN;
    this.data = memory.bytes(this.stride * (size.height + 1 + 2 * MARGIN));
    this.step = Int32Array.from(STEP_X, (x, heading) => x + STEP_Y[heading] * this.stride);
  }

  /** The cracks between pixels of unlike labels. */
  static between(labels: ArrayLike<number>, size: Size): CrackMap {
    const cracks = new CrackMap(size);
    for (let y = 0, pixel = 0; y < size.height; y++) {
      for (let x = 0; x < size.width; x++, pixel++) {
        if (x > 0 && labels[pixel] !== labels[pixel - 1]) cracks.add(cracks.cornerAt(x, y), SOUTH);
        if (y > 0 && labels[pixel] !== labels[pixel - size.width]) cracks.add(cracks.cornerAt(x, y), EAST);
      }
    }
    return cracks;
  }

  static along(outlines: readonly Outline[], size: Size, memory = FRESH): CrackMap {
    const cracks = new CrackMap(size, memory);
    for (const { x, y, steps } of outlines) {
      for (let at = 0, corner = cracks.cornerAt(x, y); at < steps.length; corner += cracks.step[steps[at++]])
        if (cracks.isInner(corner, steps[at])) cracks.add(corner, steps[at]);
    }
    return cracks;
  }

  cornerAt(x: number, y: number): number {
    return (y + MARGIN) * this.stride + x + MARGIN;
  }

  xOf(corner: number): number {
    return (corner % this.stride) - MARGIN;
  }

  yOf(corner: number): number {
    return ((corner / this.stride) | 0) - MARGIN;
  }

  /** The headings from a corner that have a pixel on both sides, as bits. */
  innerFrom(x: number, y: number): number {
    const { width, height } = this.size;
    const across = y > 0 && y < height ? (x < width ? 1 : 0) | (x > 0 ? 4 : 0) : 0;
    return across | (x > 0 && x < width ? (y < height ? 2 : 0) | (y > 0 ? 8 : 0) : 0);
  }

  isInner(corner: number, heading: number): boolean {
    return ((this.innerFrom(this.xOf(corner), this.yOf(corner)) >> heading) & 1) === 1;
  }

  has(corner: number, heading: number): boolean {
    return ((this.data[corner] >> heading) & 1) === 1;
  }

  add(corner: number, heading: number): void {
    const other = corner + this.step[heading];
    if (this.data[corner] === 0) this.corners.push(corner);
    if (this.data[other] === 0) this.corners.push(other);
    this.data[corner] |= 1 << heading;
    this.data[other] |= 1 << (heading ^ 2);
  }

  remove(corner: number, heading: number): void {
    this.data[corner] &= ~(1 << heading);
    this.data[corner + this.step[heading]] &= ~(1 << (heading ^ 2));
  }

  equals(other: CrackMap): boolean {
    const isSame = (corner: number): boolean => this.data[corner] === other.data[corner];
    return this.corners.every(isSame) && other.corners.every(isSame);
  }

  copy(): CrackMap {
    const copy = new CrackMap(this.size);
    copy.data.set(this.data);
    for (const corner of this.corners) copy.corners.push(corner);
    return copy;
  }

  /** The parts that the cracks cut the picture into, numbered in raster order. */
  regions(): Regions {
    const { width, height } = this.size;
    const sets = new UnionFind(width * height);
    for (let y = 0, pixel = 0; y < height; y++) {
      for (let x = 0, corner = this.cornerAt(0, y); x < width; x++, pixel++, corner++) {
        if (x > 0 && !this.has(corner, SOUTH)) sets.join(pixel - 1, pixel);
        if (y > 0 && !this.has(corner, EAST)) sets.join(pixel - width, pixel);
      }
    }
    return sets.numbered();
  }
}
