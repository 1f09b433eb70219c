import { isSameSize, type Size } from '../../image/geometry';
import { openKernels, type Kernels } from '../../image/kernels';
import type { Picture } from '../../image/picture';

/** Far more than any template has. */
export const MOST_STRIPS = 1024;
export const STRIP_BYTES = 48;
const LEAST_PLANES = 4;

/** The green of some pictures, where the kernels can search it. A picture is known by its object, and so must not change. */
export class LumaCache {
  private static latest?: LumaCache;
  readonly kernels: Kernels;
  /** For the one template that is being looked for. */
  readonly strips: Uint8Array<ArrayBuffer>;
  private readonly row: Uint8Array;
  private readonly planes: Uint8Array[];
  private readonly held: (WeakRef<Picture> | undefined)[];

  private constructor(
    private readonly size: Size,
    count: number,
  ) {
    const { kernels, buffers } = openKernels(
      MOST_STRIPS * STRIP_BYTES,
      4 * size.width,
      ...Array<number>(count).fill(size.width * size.height),
    );
    this.kernels = kernels;
    [this.strips, this.row, ...this.planes] = buffers;
    this.held = this.planes.map(() => undefined);
  }

  /** Neighbouring frames draw on mostly the same pictures, so they are kept from call to call. */
  static of(pictures: readonly Picture[]): LumaCache {
    const [{ width, height }] = pictures;
    if (
      !LumaCache.latest ||
      !isSameSize(LumaCache.latest.size, pictures[0]) ||
      LumaCache.latest.planes.length < pictures.length
    )
      LumaCache.latest = new LumaCache({ width, height }, pictures.length + LEAST_PLANES);
    const lumas = LumaCache.latest;
    for (const picture of pictures) {
      if (lumas.placeOf(picture) >= 0) continue;
      lumas.load(
        picture,
        lumas.held.findIndex((held) => !pictures.includes(held?.deref() as Picture)),
      );
    }
    return lumas;
  }

  planeOf(picture: Picture): number {
    return this.planes[this.placeOf(picture)].byteOffset;
  }

  private placeOf(picture: Picture): number {
    return this.held.findIndex((held) => held?.deref() === picture);
  }

  private load(picture: Picture, place: number): void {
    const { width, height, data } = picture;
    for (let y = 0; y < height; y++) {
      this.row.set(data.subarray(4 * y * width, 4 * (y + 1) * width));
      this.kernels.greenChannelRow(this.row.byteOffset, this.planes[place].byteOffset + y * width, width);
    }
    this.held[place] = new WeakRef(picture);
  }
}
