import { clamp } from './geometry';
import { kernelRows, wordsIn, type Kernels } from './kernels';
import { halfSize, wordsOf, type Picture } from './picture';

// 8-bit 4:2:0. Relievo writes limited-range BT.709, but a browser's decoder may hand it back in another coding.

/** The shares of red and of blue in luma. */
const MATRICES = {
  bt709: { red: 0.2126, blue: 0.0722 },
  bt601: { red: 0.299, blue: 0.114 },
  bt2020: { red: 0.2627, blue: 0.0593 },
};

export interface YuvCoding {
  readonly matrix: keyof typeof MATRICES;
  readonly isFullRange: boolean;
}

export const LIMITED_BT709: YuvCoding = { matrix: 'bt709', isFullRange: false };

/** Inverts ITU-T H.273's equations for Y, Cb and Cr. */
function setCoding(kernels: Kernels, { matrix, isFullRange }: YuvCoding): void {
  const { red, blue } = MATRICES[matrix];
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

/** Where the samples of one 8-bit channel lie in a buffer. `step` is 2 for NV12's interleaved chroma. */
interface ChannelLayout {
  readonly offset: number;
  readonly stride: number;
  readonly step: number;
}

export type Layouts = readonly [luma: ChannelLayout, blue: ChannelLayout, red: ChannelLayout];

/** Of three planes one after another, for a picture whose sides are even. */
export function planarLayouts(width: number, height: number): Layouts {
  const chroma = (plane: number): ChannelLayout => ({
    offset: (width * height * (4 + plane)) / 4,
    stride: width / 2,
    step: 1,
  });
  return [{ offset: 0, stride: width, step: 1 }, chroma(0), chroma(1)];
}

/** Copies some samples of a channel's row, with the last of them twice. */
function loadRow(
  row: Uint8Array,
  bytes: Uint8Array,
  { offset, stride, step }: ChannelLayout,
  y: number,
  count: number,
): void {
  const from = offset + y * stride;
  if (step === 1) row.set(bytes.subarray(from, from + count));
  else for (let x = 0; x < count; x++) row[x] = bytes[from + x * step];
  row[count] = row[count - 1];
}

export function yuvToPicture(
  bytes: Uint8Array,
  picture: Picture,
  [luma, ...chromas]: Layouts,
  coding = LIMITED_BT709,
): Picture {
  const { width, height } = picture;
  const { kernels, buffers } = kernelRows(width);
  setCoding(kernels, coding);
  const [lumaRow, target, ...chromaRows] = buffers;
  const half = halfSize(picture);
  const drawn = target.subarray(0, 4 * width);
  const stride = chromaRows[1].byteOffset - chromaRows[0].byteOffset;
  for (let y = 0; y < height; y++) {
    loadRow(lumaRow, bytes, luma, y, width);
    const far = clamp((y >> 1) + (y & 1 ? 1 : -1), 0, half.height - 1);
    for (let at = 0; at < 4; at++)
      loadRow(chromaRows[at], bytes, chromas[at >> 1], at & 1 ? far : y >> 1, half.width);
    kernels.yuvToRgbaRow(lumaRow.byteOffset, chromaRows[0].byteOffset, stride, target.byteOffset, width);
    picture.data.set(drawn, 4 * y * width);
  }
  return picture;
}

/** Straight to half the size, at a quarter of the cost. The planes' sides are even. */
export function yuvToHalfPicture(
  bytes: Uint8Array,
  half: Picture,
  [luma, ...chromas]: Layouts,
  coding = LIMITED_BT709,
): Picture {
  const { kernels, buffers } = kernelRows(half.width);
  setCoding(kernels, coding);
  const drawn = buffers[4].subarray(0, 4 * half.width);
  for (let y = 0; y < half.height; y++) {
    for (let at = 0; at < 2; at++) {
      loadRow(buffers[at], bytes, luma, 2 * y + at, 2 * half.width);
      loadRow(buffers[2 + at], bytes, chromas[at], y, half.width);
    }
    kernels.yuvToHalfRow(
      buffers[0].byteOffset,
      buffers[1].byteOffset - buffers[0].byteOffset,
      drawn.byteOffset,
      half.width,
    );
    half.data.set(drawn, y * drawn.length);
  }
  return half;
}

/** In three planes. An odd side gets its last row or column twice. */
export function pictureToYuv(picture: Picture): { width: number; height: number; bytes: Uint8Array } {
  const [width, height] = [picture.width, picture.height].map((side) => side + (side & 1));
  const bytes = new Uint8Array(1.5 * width * height);
  const [, blue, red] = planarLayouts(width, height);
  const words = wordsOf(picture);
  const { kernels, buffers } = kernelRows(width);
  const rows = buffers.slice(0, 2).map((buffer) => wordsIn(buffer, width + 1));
  const made = buffers.slice(2).map((buffer, at) => buffer.subarray(0, at < 2 ? width : width / 2));
  for (let y = 0; y < height; y += 2) {
    rows.forEach((row, below) => {
      const from = Math.min(y + below, picture.height - 1) * picture.width;
      row.set(words.subarray(from, from + picture.width), 1);
      row[0] = row[1];
      row[width] = row[picture.width];
    });
    kernels.rgbaToYuvRows(
      rows[0].byteOffset,
      rows[1].byteOffset - rows[0].byteOffset,
      made[0].byteOffset,
      width,
    );
    bytes.set(made[0], y * width);
    bytes.set(made[1], (y + 1) * width);
    bytes.set(made[2], blue.offset + (y / 2) * blue.stride);
    bytes.set(made[3], red.offset + (y / 2) * red.stride);
  }
  return { width, height, bytes };
}

/** Turns three planes of BT.601 into BT.709, in place. */
export function rematrix({
  width,
  height,
  bytes,
}: {
  width: number;
  height: number;
  bytes: Uint8Array;
}): void {
  const [, blue, red] = planarLayouts(width, height);
  const { kernels, buffers } = kernelRows(width);
  const rows = buffers.slice(0, 4).map((buffer, at) => buffer.subarray(0, at < 2 ? width : width / 2));
  for (let y = 0; y < height; y += 2) {
    const starts = [
      y * width,
      (y + 1) * width,
      blue.offset + (y / 2) * blue.stride,
      red.offset + (y / 2) * red.stride,
    ];
    rows.forEach((row, at) => row.set(bytes.subarray(starts[at], starts[at] + row.length)));
    kernels.rematrixRows(rows[0].byteOffset, rows[1].byteOffset - rows[0].byteOffset, width);
    rows.forEach((row, at) => bytes.set(row, starts[at]));
  }
}
