import { FramePool } from './frame-pool';
import type { Box, Size } from './geometry';
import {
  evenSize,
  LIMITED_BT709,
  PIXEL_FORMATS,
  type FormatName,
  type PixelFormat,
  type YuvCoding,
} from './pixel-formats';
import type { Picture } from './picture';
import type { Plane } from './plane';

/**
 * Something that lives in the frame pool. Whoever makes it, or is returned it by a function, releases it. What an
 * iterator yields is only lent until its next is asked for, so whoever keeps that longer retains it, and later releases it.
 */
export interface Held {
  retain(): this;
  release(): void;
}

/** Releases it after `use`, which must not be async. */
export function using<Item extends Held, Result>(item: Item, use: (item: Item) => Result): Result {
  try {
    return use(item);
  } finally {
    item.release();
  }
}

export type Hold = <Item extends Held>(item: Item) => Item;

/** The same for all that `work` passes through `hold`. */
export function holding<Result>(work: (hold: Hold) => Result): Result {
  const held: Held[] = [];
  try {
    return work((item) => {
      held.push(item);
      return item;
    });
  } finally {
    for (const item of held) item.release();
  }
}

/** For a generator to yield something that it has made, with `yield*`. It is released when the next is asked for, or none will be. */
export function* lend<Item extends { readonly content: Held }>(item: Item): Generator<Item, void> {
  try {
    yield item;
  } finally {
    item.content.release();
  }
}

/** Its size is in samples, with any padding. */
export interface FramePlane extends Size {
  /** In the pool's memory. */
  readonly address: number;
  /** In bytes, from one row to the next. */
  readonly stride: number;
}

interface Block {
  readonly pool: FramePool;
  readonly address: number;
  readonly length: number;
  holders: number;
}

/** A picture or a depth map in the frame pool. Using one that has been released throws. */
export class Frame implements Size, Held {
  readonly width: number;
  readonly height: number;

  private constructor(
    readonly format: FormatName,
    { width, height }: Size,
    /** It means nothing for RGB or grey. */
    readonly coding: YuvCoding,
    private readonly layout: readonly FramePlane[],
    private readonly block: Block,
  ) {
    this.width = width;
    this.height = height;
  }

  /**
   * It holds whatever was there before. Rows and planes follow each other without a gap. Planar YUV is padded to
   * even sides, as encoders need, and the padding repeats the last row and column.
   */
  static allocate(format: FormatName, size: Size, coding = LIMITED_BT709): Frame {
    const { sampleBytes, chromaShift }: PixelFormat = PIXEL_FORMATS[format];
    const { width, height } = chromaShift ? evenSize(size) : size;
    const chroma = chromaShift && { width: width >> chromaShift.x, height: height >> chromaShift.y };
    const sizes = chroma ? [{ width, height }, chroma, chroma] : [{ width, height }];
    const length = sizes.reduce((sum, plane) => sum + sampleBytes * plane.width * plane.height, 0);
    const pool = FramePool.current();
    const block = { pool, address: pool.allocate(length), length, holders: 1 };
    let end = block.address;
    const planes = sizes.map((plane) => {
      const address = end;
      end += sampleBytes * plane.width * plane.height;
      return { width: plane.width, height: plane.height, address, stride: sampleBytes * plane.width };
    });
    return new Frame(format, size, coding, planes, block);
  }

  /** With a copy of `samples`, which are laid out as `allocate` says. */
  static copyOf(format: FormatName, size: Size, samples: ArrayBufferView, coding?: YuvCoding): Frame {
    const frame = Frame.allocate(format, size, coding);
    if (samples.byteLength === frame.byteLength) {
      frame.pool.write(frame.address, samples);
      return frame;
    }
    frame.release();
    throw new Error(
      `${samples.byteLength} bytes are not a frame of ${size.width}x${size.height} in ${format}.`,
    );
  }

  get pixelFormat(): PixelFormat {
    return PIXEL_FORMATS[this.format];
  }

  get pool(): FramePool {
    return this.live().pool;
  }

  get planes(): readonly FramePlane[] {
    this.live();
    return this.layout;
  }

  /** Of its first pixel. */
  get address(): number {
    return this.planes[0].address;
  }

  /** Of the memory that it keeps in use. */
  get byteLength(): number {
    return this.block.length;
  }

  retain(): this {
    this.live().holders++;
    return this;
  }

  release(): void {
    const block = this.live();
    if (--block.holders === 0) block.pool.free(block.address);
  }

  /** A window on the same pixels, which shares this frame's holders. In planar YUV it must start on a chroma sample. */
  window(box: Box): Frame {
    const { sampleBytes, chromaShift } = this.pixelFormat;
    const { width, height } = chromaShift ? evenSize(box) : box;
    const planes = this.planes.map(({ address, stride }, index) => {
      const { x, y } = index > 0 && chromaShift ? chromaShift : { x: 0, y: 0 };
      const offset = (box.top >> y) * stride + (box.left >> x) * sampleBytes;
      return { width: width >> x, height: height >> y, address: address + offset, stride };
    });
    return new Frame(this.format, box, this.coding, planes, this.block);
  }

  /** The same pixels, taken to be in another coding. It shares this frame's holders. */
  codedAs(coding: YuvCoding): Frame {
    return new Frame(this.format, this, coding, this.planes, this.block);
  }

  // These views are of all its planes. They last only until more is allocated, as that may move the pool's memory.

  bytes(): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.pool.buffer, this.address, this.unbrokenLength());
  }

  shorts(): Uint16Array<ArrayBuffer> {
    return new Uint16Array(this.pool.buffer, this.address, this.unbrokenLength() / 2);
  }

  words(): Int32Array<ArrayBuffer> {
    return new Int32Array(this.pool.buffer, this.address, this.unbrokenLength() / 4);
  }

  floats(): Float32Array<ArrayBuffer> {
    return new Float32Array(this.pool.buffer, this.address, this.unbrokenLength() / 4);
  }

  private unbrokenLength(): number {
    const { sampleBytes } = this.pixelFormat;
    let end = this.address;
    for (const { address, stride, width, height } of this.layout) {
      if (address !== end || stride !== sampleBytes * width)
        throw new Error('The rows of a window do not follow each other. Copy it first.');
      end += stride * height;
    }
    return end - this.address;
  }

  private live(): Block {
    if (this.block.holders === 0) throw new Error('This frame has been released.');
    return this.block;
  }
}

/** A `grayf32le` frame as a plane. Each reading of its `data` gives a view that lasts until more is allocated. */
export function planeIn(frame: Frame): Plane {
  let floats = frame.floats();
  return {
    width: frame.width,
    height: frame.height,
    get data() {
      return floats.buffer === frame.pool.buffer ? floats : (floats = frame.floats());
    },
  };
}

/** An `rgba` frame as a picture, until more is allocated. */
export function pictureIn(frame: Frame): Picture {
  const { buffer, byteOffset, length } = frame.bytes();
  return {
    width: frame.width,
    height: frame.height,
    data: new Uint8ClampedArray(buffer, byteOffset, length),
  };
}

/** Into a frame of the same format that is at least as large. Either may be a window. */
export function copyPixels(source: Frame, target: Frame): Frame {
  const memory = new Uint8Array(source.pool.buffer);
  const { sampleBytes } = source.pixelFormat;
  source.planes.forEach(({ address, stride, width, height }, index) => {
    const to = target.planes[index];
    for (let y = 0, from = address; y < height; y++, from += stride)
      memory.copyWithin(to.address + y * to.stride, from, from + sampleBytes * width);
  });
  return target;
}

export function cloneFrame(source: Frame): Frame {
  return copyPixels(source, Frame.allocate(source.format, source, source.coding));
}

/** Fills a plane from rows that lie elsewhere, `stride` bytes apart. With a `step` of 2 it takes every other byte, as NV12 needs. */
export function fillPlane(frame: Frame, index: number, rows: Uint8Array, stride: number, step = 1): void {
  const plane = frame.planes[index];
  const length = plane.stride * plane.height;
  const target = new Uint8Array(frame.pool.buffer, plane.address, length);
  if (stride === plane.stride && step === 1) return target.set(rows.subarray(0, length));
  for (let from = 0, to = 0; to < length; from += stride, to += plane.stride) {
    if (step === 1) target.set(rows.subarray(from, from + plane.stride), to);
    else for (let x = 0; x < plane.stride; x++) target[to + x] = rows[from + x * step];
  }
}
