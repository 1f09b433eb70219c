import type { Size } from '../../image/geometry';
import { OPAQUE } from '../../image/picture';
import { LIMITED_BT709, type Layouts, type YuvCoding } from '../../image/yuv';

/** A decoder's picture in our own memory. It starts at the top left of the visible part, and may be larger than was asked for. */
export interface DecodedFrame {
  readonly bytes: Uint8Array;
  /** Without it, the bytes are RGBA of just the size asked for. */
  readonly yuv?: { readonly channels: Layouts; readonly coding: YuvCoding };
}

/** Gives the pictures of one video, by their number in display order. Calls must not overlap. */
export interface FrameDecoder {
  /** Of the packet at `position` in coding order. `passing` is given frames before it that had to be decoded on the way. */
  frameAt(position: number, passing?: Passing): Promise<DecodedFrame>;
  /** Takes back a frame that is no longer read, to use its memory again. */
  recycle?(frame: DecodedFrame): void;
  close?(): void;
}

export interface Passing {
  readonly firstWanted: number;
  keep(frame: number, decoded: DecodedFrame): void;
}

const MATRIX_NAMES: Readonly<Record<string, YuvCoding['matrix'] | undefined>> = {
  bt709: 'bt709',
  bt470bg: 'bt601',
  smpte170m: 'bt601',
  'bt2020-ncl': 'bt2020',
};
const YUV_FORMATS: readonly (string | null)[] = ['I420', 'I420A', 'NV12'];
const RGB_FORMATS: readonly (string | null)[] = ['RGBA', 'RGBX', 'BGRA', 'BGRX'];

/** Safari gives full range whatever the stream has. What a decoder does not say is as Relievo wrote it. */
function codingOf({ matrix, fullRange }: VideoColorSpace): YuvCoding {
  return { matrix: MATRIX_NAMES[matrix ?? ''] ?? LIMITED_BT709.matrix, isFullRange: fullRange === true };
}

async function copyYuv(output: VideoFrame, spare?: Uint8Array): Promise<DecodedFrame> {
  // Shared memory reaches another worker without being copied. WebKitGTK lacks it even in an isolated page.
  const Memory =
    crossOriginIsolated && typeof SharedArrayBuffer === 'function' ? SharedArrayBuffer : ArrayBuffer;
  const length = output.allocationSize();
  const bytes = spare?.length === length ? spare : new Uint8Array(new Memory(length));
  const [luma, blue, red] = await output.copyTo(bytes);
  const isInterleaved = output.format === 'NV12';
  const step = isInterleaved ? 2 : 1;
  const channels: Layouts = [
    { ...luma, step: 1 },
    { ...blue, step },
    { ...(isInterleaved ? { ...blue, offset: blue.offset + 1 } : red), step },
  ];
  return { bytes, yuv: { channels, coding: codingOf(output.colorSpace) } };
}

/** Not through a canvas, whose pixels a browser may spoil on purpose against fingerprinting. */
async function copyRgb(output: VideoFrame, rect: DOMRectInit, spare?: Uint8Array): Promise<DecodedFrame> {
  const length = output.allocationSize({ rect });
  const bytes = spare?.length === length ? spare : new Uint8Array(length);
  await output.copyTo(bytes, { rect });
  const pixels = new Int32Array(bytes.buffer);
  const isBlueFirst = output.format?.startsWith('BGR');
  for (let at = 0; at < pixels.length; at++) {
    const pixel = pixels[at];
    const colour = isBlueFirst ? (pixel & 0xff00) | ((pixel & 0xff) << 16) | ((pixel >> 16) & 0xff) : pixel;
    pixels[at] = colour | OPAQUE;
  }
  return { bytes };
}

/** For any other format, and for a picture that the decoder has shrunk. */
function draw(output: VideoFrame, whole: Size, { width, height }: Size): DecodedFrame {
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error(`This browser has no room for a picture of ${width}x${height}.`);
  context.drawImage(output, 0, 0, whole.width, whole.height);
  return { bytes: new Uint8Array(context.getImageData(0, 0, width, height).data.buffer) };
}

/**
 * Copies the top left `size` of a frame's visible rectangle. That may lie anywhere in the coded picture, and where a
 * decoder ignores the stream's cropping, it takes in the padding too: 1088 rows for 1080.
 */
export async function copyFrame(output: VideoFrame, size: Size, spare?: Uint8Array): Promise<DecodedFrame> {
  const visible = output.visibleRect ?? new DOMRect(0, 0, output.codedWidth, output.codedHeight);
  if (visible.width < size.width || visible.height < size.height) return draw(output, size, size);
  if (YUV_FORMATS.includes(output.format)) return copyYuv(output, spare);
  if (!RGB_FORMATS.includes(output.format)) return draw(output, visible, size);
  return copyRgb(output, { x: visible.x, y: visible.y, width: size.width, height: size.height }, spare);
}
