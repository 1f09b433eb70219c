import { LUMA_SHARES, transformBetween, TRANSFORM_BYTES, type ColourSpace } from './colour-matrix';
import { copyPixels, Frame, pictureIn, using } from './frame';
import { clamp, type Size } from './geometry';
import type { Kernels } from './kernels';
import { halfSize, type Picture } from './picture';
import {
  LIMITED_BT709,
  PIXEL_FORMATS,
  type FormatName,
  type PackedFormatName,
  type YuvCoding,
} from './pixel-formats';

/** Writes row `y` as words at an address. */
export type RowWriter = (y: number, target: number) => void;

/** Inverts ITU-T H.273's equations for Y, Cb and Cr. */
function setCoding(kernels: Kernels, { matrix, isFullRange }: YuvCoding): void {
  const { red, blue } = LUMA_SHARES[matrix];
  const green = 1 - red - blue;
  const lumaGain = isFullRange ? 1 : 255 / 219;
  const chromaGain = isFullRange ? 1 : 255 / 224;
  const redOfCr = 2 * (1 - red) * chromaGain;
  const blueOfCb = 2 * (1 - blue) * chromaGain;
  const fixed = (gain: number, bits: number): number => Math.round(gain * (1 << bits));
  kernels.setYuvCoding(
    isFullRange ? 0 : 16,
    fixed(lumaGain, 14),
    fixed(redOfCr, 13),
    fixed((-blue / green) * blueOfCb, 13),
    fixed((-red / green) * redOfCr, 13),
    fixed(blueOfCb, 13),
  );
}

function isLimitedBt709({ matrix, isFullRange }: YuvCoding): boolean {
  return matrix === 'bt709' && !isFullRange;
}

export function isInFormat(frame: Frame, format: FormatName): boolean {
  return frame.format === format && (frame.pixelFormat.model !== 'yuv' || isLimitedBt709(frame.coding));
}

/** Of a planar frame. Each chroma sample is three quarters the nearer row's and a quarter the farther's. */
function planarRows(source: Frame, isToRgba: boolean): RowWriter {
  const { kernels } = source.pool;
  const [luma, blue, red] = source.planes;
  const { bits, chromaShift = { x: 0, y: 0 } } = source.pixelFormat;
  if (isToRgba) setCoding(kernels, source.coding);
  return (y, target) => {
    const near = y >> chromaShift.y;
    const far = chromaShift.y ? clamp(near + (y & 1 ? 1 : -1), 0, blue.height - 1) : near;
    const lumaRow = luma.address + y * luma.stride;
    const blueRow = blue.address + near * blue.stride;
    const redRow = red.address + near * red.stride;
    const toFar = (far - near) * blue.stride;
    if (isToRgba) kernels.yuvToRgbaRow(lumaRow, blueRow, redRow, toFar, target, source.width);
    else
      kernels.unpackYuvRow(
        lumaRow,
        blueRow,
        redRow,
        toFar,
        target,
        source.width,
        bits > 8,
        chromaShift.x > 0,
      );
  };
}

/** Lends `work` what writes a frame's rows in a packed format. Meanwhile no frame may be allocated, and no other 4:2:0 may go to RGBA. */
export function withRowWriter<Result>(
  source: Frame,
  format: PackedFormatName,
  work: (write: RowWriter) => Result,
): Result {
  const { pool, width, coding } = source;
  const { bits, chromaShift } = source.pixelFormat;
  const [{ address, stride }] = source.planes;
  // Released streams' automatic depth is read from the very pixels that this way gives.
  if (source.format === 'yuv420p' && format === 'rgba') return work(planarRows(source, true));
  if (isInFormat(source, format)) {
    const memory = new Uint8Array(pool.buffer);
    return work((y, target) =>
      memory.copyWithin(target, address + y * stride, address + y * stride + 4 * width),
    );
  }
  const unpack = chromaShift && planarRows(source, false);
  if (unpack && format === 'xv30le' && isLimitedBt709(coding)) return work(unpack);
  const from: ColourSpace = {
    ...source.pixelFormat,
    bits: unpack ? 10 : bits,
    coding,
    isWidened: unpack && bits === 8,
  };
  return pool.withBlocks([TRANSFORM_BYTES], ([transform]) => {
    pool.write(transform, transformBetween(from, { ...PIXEL_FORMATS[format], coding: LIMITED_BT709 }));
    return work((y, target) => {
      unpack?.(y, target);
      pool.kernels.transformWords(unpack ? target : address + y * stride, target, width, transform);
    });
  });
}

function packRows(source: Frame, target: Frame): void {
  const { pool, width, height } = source;
  const [luma, blue, red] = target.planes;
  const { bits, chromaShift = { x: 0, y: 0 } } = target.pixelFormat;
  /** `rowAt` gives the address of a row of words. It is asked for two at a time, in slots 0 and 1. */
  function pack(rowAt: (y: number, slot: number) => number): void {
    for (let y = 0; y < luma.height; y += 2) {
      const rows = [rowAt(y, 0), rowAt(Math.min(y + 1, height - 1), 1)];
      for (let below = 0; below < 2; below++) {
        pool.kernels.packLumaRow(rows[below], luma.address + (y + below) * luma.stride, width, bits > 8);
        if (below && chromaShift.y) continue;
        const offset = ((y + below) >> chromaShift.y) * blue.stride;
        pool.kernels.packChromaRow(
          rows[below],
          rows[below + chromaShift.y],
          blue.address + offset,
          red.address + offset,
          width,
          bits > 8,
          chromaShift.x > 0,
        );
      }
    }
  }
  const [{ address, stride }] = source.planes;
  if (isInFormat(source, 'xv30le')) return pack((y) => address + y * stride);
  pool.withBlocks([4 * width, 4 * width], (slots) =>
    withRowWriter(source, 'xv30le', (write) =>
      pack((y, slot) => {
        write(y, slots[slot]);
        return slots[slot];
      }),
    ),
  );
}

/** Between any two colour formats. `target` is of the same size, and may be a window. YUV is written as limited-range BT.709. */
export function convertPixels(source: Frame, target: Frame): Frame {
  if (isInFormat(source, target.format)) return copyPixels(source, target);
  const [{ address, stride }] = target.planes;
  if (target.pixelFormat.chromaShift) packRows(source, target);
  else {
    withRowWriter(source, target.format as PackedFormatName, (write) => {
      for (let y = 0; y < source.height; y++) write(y, address + y * stride);
    });
  }
  return target;
}

/** If it is in that format already, it is the same frame, retained. */
export function converted(source: Frame, format: FormatName): Frame {
  return isInFormat(source, format) ? source.retain() : convertPixels(source, Frame.allocate(format, source));
}

/** Averages pairs of packed pixels along each side that is shorter in `half`. An odd last one stands alone. */
export function halvePixels(source: Frame, half: Frame): Frame {
  const [from] = source.planes;
  const [to] = half.planes;
  const stepY = half.height < source.height ? 2 : 1;
  for (let y = 0; y < half.height; y++) {
    source.pool.kernels.halveRows(
      from.address + y * stepY * from.stride,
      from.address + Math.min((y + 1) * stepY - 1, source.height - 1) * from.stride,
      to.address + y * to.stride,
      source.width,
      half.width < source.width,
      source.pixelFormat.bits,
    );
  }
  return half;
}

/** At half the width and half the height. 4:2:0 has its chroma at that size already, and so goes straight there. */
export function halved(source: Frame): Frame {
  if (source.format !== 'yuv420p')
    return using(converted(source, 'xv30le'), (whole) =>
      halvePixels(whole, Frame.allocate('xv30le', halfSize(source))),
    );
  const half = Frame.allocate('yuv444p', halfSize(source), source.coding);
  const [luma, ...chromas] = source.planes;
  const memory = new Uint8Array(source.pool.buffer);
  const [to, ...toChromas] = half.planes;
  for (let y = 0; y < half.height; y++) {
    source.pool.kernels.halveByteRows(
      luma.address + 2 * y * luma.stride,
      luma.stride,
      to.address + y * to.stride,
      half.width,
    );
    chromas.forEach(({ address, stride }, index) => {
      const from = address + y * stride;
      memory.copyWithin(toChromas[index].address + y * to.stride, from, from + half.width);
    });
  }
  return half;
}

/** Turns 8-bit 4:2:0 from BT.601 into BT.709, in place. */
export function rematrix(frame: Frame): Frame {
  const [luma, blue, red] = frame.planes;
  for (let y = 0; y < blue.height; y++) {
    frame.pool.kernels.rematrixRows(
      luma.address + 2 * y * luma.stride,
      luma.stride,
      blue.address + y * blue.stride,
      red.address + y * red.stride,
      luma.width,
    );
  }
  return frame.codedAs(LIMITED_BT709);
}

export function frameOfPicture(picture: Size & { readonly data: ArrayBufferView }): Frame {
  return Frame.copyOf('rgba', picture, picture.data);
}

/** Lends `use` a frame's pixels as a picture. It must not be async, nor allocate a frame. */
export function withPicture<Result>(frame: Frame, use: (picture: Picture) => Result): Result {
  const isUnbroken = frame.format === 'rgba' && frame.planes[0].stride === 4 * frame.width;
  return using(isUnbroken ? frame.retain() : convertPixels(frame, Frame.allocate('rgba', frame)), (rgba) =>
    use(pictureIn(rgba)),
  );
}

/** A copy outside the pool, for colour models and for files. */
export function pictureOfFrame(frame: Frame): Picture {
  return withPicture(frame, ({ width, height, data }) => ({ width, height, data: data.slice() }));
}
