import { fillPlane, Frame } from '../../image/frame';
import type { Size } from '../../image/geometry';
import { OPAQUE } from '../../image/picture';
import { LIMITED_BT709, type YuvCoding } from '../../image/pixel-formats';

/** Gives the pictures of one video. Calls must not overlap. */
export interface FrameDecoder {
  /** Of the packet at `position` in coding order. The caller releases it. */
  frameAt(position: number): Promise<Frame>;
  close?(): void;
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

/** A copy is async, and the frame pool may move meanwhile, so it lands here first. It is taken while it is in use. */
let spare: Uint8Array<ArrayBuffer> | undefined;

async function copyOut<Result>(
  output: VideoFrame,
  options: VideoFrameCopyToOptions,
  use: (bytes: Uint8Array<ArrayBuffer>, planes: PlaneLayout[]) => Result,
): Promise<Result> {
  const length = output.allocationSize(options);
  const bytes = spare?.length === length ? spare : new Uint8Array(length);
  spare = undefined;
  const result = use(bytes, await output.copyTo(bytes, options));
  spare = bytes;
  return result;
}

function copyYuv(output: VideoFrame, size: Size): Promise<Frame> {
  return copyOut(output, {}, (bytes, [luma, blue, red]) => {
    const frame = Frame.allocate('yuv420p', size, codingOf(output.colorSpace));
    const isInterleaved = output.format === 'NV12';
    [luma, blue, isInterleaved ? { ...blue, offset: blue.offset + 1 } : red].forEach(
      ({ offset, stride }, index) =>
        fillPlane(frame, index, bytes.subarray(offset), stride, isInterleaved && index > 0 ? 2 : 1),
    );
    return frame;
  });
}

/** Not through a canvas, whose pixels a browser may spoil on purpose against fingerprinting. */
function copyRgb(output: VideoFrame, rect: DOMRectInit & Size): Promise<Frame> {
  return copyOut(output, { rect }, (bytes) => {
    if (output.format?.startsWith('BGR')) return Frame.copyOf('bgr0', rect, bytes);
    const frame = Frame.copyOf('rgba', rect, bytes);
    const pixels = frame.words();
    for (let at = 0; at < pixels.length; at++) pixels[at] |= OPAQUE;
    return frame;
  });
}

/** For any other format, and for a picture that the decoder has shrunk. */
function draw(output: VideoFrame, whole: Size, { width, height }: Size): Frame {
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error(`This browser has no room for a picture of ${width}x${height}.`);
  context.drawImage(output, 0, 0, whole.width, whole.height);
  return Frame.copyOf('rgba', { width, height }, context.getImageData(0, 0, width, height).data);
}

/**
 * Copies the top left `size` of a frame's visible rectangle. That may lie anywhere in the coded picture, and where a
 * decoder ignores the stream's cropping, it takes in the padding too: 1088 rows for 1080.
 */
export async function copyFrame(output: VideoFrame, size: Size): Promise<Frame> {
  const visible = output.visibleRect ?? new DOMRect(0, 0, output.codedWidth, output.codedHeight);
  if (visible.width < size.width || visible.height < size.height) return draw(output, size, size);
  if (YUV_FORMATS.includes(output.format)) return copyYuv(output, size);
  if (!RGB_FORMATS.includes(output.format)) return draw(output, visible, size);
  return copyRgb(output, { x: visible.x, y: visible.y, width: size.width, height: size.height });
}
