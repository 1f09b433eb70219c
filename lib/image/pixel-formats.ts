import type { Size } from './geometry';

export interface PixelFormat {
  /** Of each channel. */
  readonly bits: 8 | 10 | 16 | 32;
  /** Of each sample of a plane. A packed format has one plane, whose samples are whole pixels. */
  readonly sampleBytes: 1 | 2 | 4;
  readonly model: 'yuv' | 'rgb' | 'grey';
  readonly isBlueFirst?: boolean;
  /** For three planes: by how many bits a pixel's column and row are shifted to give its chroma's. */
  readonly chromaShift?: { readonly x: 0 | 1; readonly y: 0 | 1 };
}

function planar(bits: 8 | 10, x: 0 | 1, y: 0 | 1): PixelFormat {
  return { bits, sampleBytes: bits === 8 ? 1 : 2, model: 'yuv', chromaShift: { x, y } };
}

/** By FFmpeg's names. Chroma is sited on the even columns and between the rows, as H.264 has it. */
export const PIXEL_FORMATS = {
  yuv420p: planar(8, 1, 1),
  yuv422p: planar(8, 1, 0),
  yuv444p: planar(8, 0, 0),
  yuv420p10le: planar(10, 1, 1),
  yuv422p10le: planar(10, 1, 0),
  yuv444p10le: planar(10, 0, 0),
  /** From the low bits of a word up: Cb, Y and Cr. Views are synthesized in it. */
  xv30le: { bits: 10, sampleBytes: 4, model: 'yuv' },
  /** From the low bits up: red, green and blue. */
  rgba: { bits: 8, sampleBytes: 4, model: 'rgb' },
  x2bgr10le: { bits: 10, sampleBytes: 4, model: 'rgb' },
  /** As FFV1 takes RGB. */
  bgr0: { bits: 8, sampleBytes: 4, model: 'rgb', isBlueFirst: true },
  gray: { bits: 8, sampleBytes: 1, model: 'grey' },
  gray16le: { bits: 16, sampleBytes: 2, model: 'grey' },
  grayf32le: { bits: 32, sampleBytes: 4, model: 'grey' },
} as const satisfies Record<string, PixelFormat>;

export type FormatName = keyof typeof PIXEL_FORMATS;
export type PackedFormatName = 'xv30le' | 'rgba' | 'x2bgr10le' | 'bgr0';

export function isFormatName(name: string): name is FormatName {
  return Object.hasOwn(PIXEL_FORMATS, name);
}

/** How YUV stands for RGB. */
export interface YuvCoding {
  readonly matrix: 'bt709' | 'bt601' | 'bt2020';
  readonly isFullRange: boolean;
}

/** All that Relievo writes is this. A browser's decoder may hand it back in another coding. */
export const LIMITED_BT709: YuvCoding = { matrix: 'bt709', isFullRange: false };

export function evenSize({ width, height }: Size): Size {
  return { width: width + (width & 1), height: height + (height & 1) };
}
