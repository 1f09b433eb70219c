import {
  AV_FRAME_FLAG_INTERLACED,
  AV_PKT_DATA_DISPLAYMATRIX,
  AVCOL_RANGE_JPEG,
  AVCOL_SPC_BT470BG,
  AVCOL_SPC_BT709,
  AVCOL_SPC_RESERVED,
  AVCOL_SPC_SMPTE170M,
  AVCOL_SPC_UNSPECIFIED,
  AVCOL_TRC_ARIB_STD_B67,
  AVCOL_TRC_SMPTE2084,
} from 'node-av/constants';
import { avGetPixFmtName, type Frame, type Stream } from 'node-av/lib';
import type { Size } from '../../image/geometry';

const SCALER = 'flags=bicubic+accurate_rnd+full_chroma_int';

export function evenSize({ width, height }: Size): Size {
  return { width: width + (width & 1), height: height + (height & 1) };
}

/** Filters that end in a `YuvImage`. The padding repeats the last row and column. */
export function toYuvFilters(size: Size, pixelFormat = 'yuv420p', matrix = 'bt709'): string[] {
  if (!pixelFormat.startsWith('yuv')) return ['scale', `format=${pixelFormat}`];
  const { width, height } = evenSize(size);
  const scale = `scale=${size.width}:${size.height}:out_color_matrix=${matrix}:out_range=tv:${SCALER}`;
  if (width === size.width && height === size.height) return [scale, `format=${pixelFormat}`];
  const smear = `fillborders=right=${width - size.width}:bottom=${height - size.height}:mode=smear`;
  return [
    scale,
    `format=${pixelFormat.replace(/4\d\d/, '444')}`,
    `pad=${width}:${height}`,
    smear,
    `format=${pixelFormat}`,
  ];
}

/** Going by way of a format with no alpha leaves every pixel opaque. */
export function toRgbaFilters({ width, height }: Size): string[] {
  return [`scale=${width}:${height}:${SCALER}`, 'format=rgb24', 'scale', 'format=rgba'];
}

/** The turns and flips that the track's display matrix asks for, to the nearest quarter turn. */
function orientationFilters({ codecpar }: Stream): string[] {
  const matrix = codecpar.getCodedSideData(AV_PKT_DATA_DISPLAYMATRIX);
  if (!matrix) return [];
  // The matrix takes (p, q) to (a p + c q, b p + d q).
  const [a, b, c, d] = [0, 1, 3, 4].map((entry) => matrix.readInt32LE(entry * 4));
  const isTransposed = Math.abs(b) > Math.abs(a);
  const [alongX, alongY] = isTransposed ? [c, b] : [a, d];
  return [isTransposed && 'transpose=cclock_flip', alongX < 0 && 'hflip', alongY < 0 && 'vflip'].filter(
    (filter) => filter !== false,
  );
}

export function isHighDynamicRange({ colorTrc }: Frame): boolean {
  return colorTrc === AVCOL_TRC_SMPTE2084 || colorTrc === AVCOL_TRC_ARIB_STD_B67;
}

function isUntagged({ colorSpace }: Frame): boolean {
  return colorSpace === AVCOL_SPC_UNSPECIFIED || colorSpace === AVCOL_SPC_RESERVED;
}

/** Players take untagged video for BT.709 when it is high definition, and for BT.601 otherwise. */
function matrixOf(frame: Frame): Frame['colorSpace'] {
  if (isUntagged(frame))
    return frame.width >= 1280 || frame.height > 576 ? AVCOL_SPC_BT709 : AVCOL_SPC_SMPTE170M;
  return frame.colorSpace === AVCOL_SPC_BT470BG ? AVCOL_SPC_SMPTE170M : frame.colorSpace;
}

export function pixelFormatName(format: Frame['format']): string {
  return avGetPixFmtName(format as Parameters<typeof avGetPixFmtName>[0]) ?? '';
}

export function isPlainBt709({ format, colorSpace, colorRange }: Frame): boolean {
  return (
    pixelFormatName(format) === 'yuv420p' && colorSpace === AVCOL_SPC_BT709 && colorRange !== AVCOL_RANGE_JPEG
  );
}

export function isBt601(frame: Frame): boolean {
  return lumaCodingOf(frame) !== undefined && matrixOf(frame) === AVCOL_SPC_SMPTE170M;
}

export function lumaCodingOf(frame: Frame): string | undefined {
  const hasLuma = pixelFormatName(frame.format).startsWith('yuv') && !isHighDynamicRange(frame);
  return hasLuma ? `${matrixOf(frame)} ${frame.colorRange === AVCOL_RANGE_JPEG}` : undefined;
}

function colourFilters(frame: Frame): string[] {
  if (isHighDynamicRange(frame)) {
    // 203 cd/m² is HDR's reference white (ITU-R BT.2408).
    return [
      'zscale=t=linear:npl=203',
      'format=gbrpf32le',
      'zscale=p=bt709',
      'tonemap=mobius:desat=0',
      'zscale=t=bt709:m=bt709:r=tv',
      'format=yuv444p',
    ];
  }
  return isUntagged(frame) ? [`setparams=colorspace=${matrixOf(frame)}`] : [];
}

/** Filters that make a decoded frame look as a player shows it, but for its size. */
export function displayFilters(stream: Stream, frame: Frame): string[] {
  const deinterlace = frame.hasFlags(AV_FRAME_FLAG_INTERLACED)
    ? ['bwdif=mode=send_frame:deint=interlaced']
    : [];
  return [...deinterlace, ...colourFilters(frame), ...orientationFilters(stream)];
}

/** Scaling to even sides leaves pixels such as 1281:1280. Nobody sees that, and masks are made at the stored size. */
const NEARLY_SQUARE = 0.01;

/** The size with square pixels, reached by stretching so that no detail is lost. */
export function displaySize(stream: Stream, frame: Frame): Size {
  const { num, den } = stream.sampleAspectRatio.num > 0 ? stream.sampleAspectRatio : frame.sampleAspectRatio;
  const aspect = num > 0 && den > 0 && Math.abs(num / den - 1) > NEARLY_SQUARE ? num / den : 1;
  const width = aspect > 1 ? 2 * Math.round((frame.width * aspect) / 2) : frame.width;
  const height = aspect < 1 ? 2 * Math.round(frame.height / aspect / 2) : frame.height;
  return orientationFilters(stream)[0]?.startsWith('transpose')
    ? { width: height, height: width }
    : { width, height };
}
