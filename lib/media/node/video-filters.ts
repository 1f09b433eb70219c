import {
  AV_FRAME_FLAG_INTERLACED,
  AV_PKT_DATA_DISPLAYMATRIX,
  AVCOL_RANGE_JPEG,
  AVCOL_SPC_BT2020_NCL,
  AVCOL_SPC_BT470BG,
  AVCOL_SPC_BT709,
  AVCOL_SPC_RESERVED,
  AVCOL_SPC_RGB,
  AVCOL_SPC_SMPTE170M,
  AVCOL_SPC_UNSPECIFIED,
  AVCOL_TRC_ARIB_STD_B67,
  AVCOL_TRC_SMPTE2084,
} from 'node-av/constants';
import { avGetPixFmtName, type Frame, type Stream } from 'node-av/lib';
import type { FieldHandling } from '../../image/combing';
import type { Size } from '../../image/geometry';
import { evenSize, LIMITED_BT709, type FormatName, type YuvCoding } from '../../image/pixel-formats';

const SCALER = 'flags=bicubic+accurate_rnd+full_chroma_int';

export const COLOUR_SPACES = {
  bt709: AVCOL_SPC_BT709,
  bt601: AVCOL_SPC_SMPTE170M,
  bt2020: AVCOL_SPC_BT2020_NCL,
} as const;

/** Filters that end in a frame of this size and format. The padding of planar YUV repeats the last row and column. */
export function toFormatFilters(
  size: Size,
  format: FormatName,
  { matrix, isFullRange } = LIMITED_BT709,
): string[] {
  const resize = `scale=${size.width}:${size.height}:${SCALER}`;
  // Going by way of a format with no alpha leaves every pixel opaque.
  if (format === 'rgba') return [resize, 'format=rgb24', 'scale', 'format=rgba'];
  if (!format.startsWith('yuv')) return [resize, `format=${format}`];
  const { width, height } = evenSize(size);
  const scale = `${resize}:out_color_matrix=${matrix}:out_range=${isFullRange ? 'pc' : 'tv'}`;
  if (width === size.width && height === size.height) return [scale, `format=${format}`];
  const smear = `fillborders=right=${width - size.width}:bottom=${height - size.height}:mode=smear`;
  return [
    scale,
    `format=${format.replace(/4\d\d/, '444')}`,
    `pad=${width}:${height}`,
    smear,
    `format=${format}`,
  ];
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

/** Of our formats, the one that loses least of a decoded frame. */
export function nearestFormat(frame: Frame): FormatName {
  if (isHighDynamicRange(frame)) return 'yuv444p10le';
  const name = pixelFormatName(frame.format);
  const isDeep = isDeepFormat(name);
  if (/rgb|bgr|gbr|pal|gray|mono|^ya|xyz|bayer/.test(name)) return isDeep ? 'x2bgr10le' : 'rgba';
  const sampling = /420|nv12|nv21|^p01/.test(name) ? '420' : /422|nv16|^p21|^y21/.test(name) ? '422' : '444';
  return `yuv${sampling}p${isDeep ? '10le' : ''}`;
}

/** Whether a channel has more than 8 bits, by FFmpeg's name for the format. */
export function isDeepFormat(name: string): boolean {
  return /(9|10|12|14|16|20|30|32|36|48|64)(msb)?[lb]e$/.test(name);
}

export function hasAlpha(name: string): boolean {
  return /^(yuva|ya|gbrap|argb|abgr|rgba|bgra|ayuv|vuya|pal)/.test(name);
}

/** A decoded frame's own, if our kernels know it. Any other is turned into BT.709. */
export function nearestCoding(frame: Frame): YuvCoding {
  const matrix = (['bt709', 'bt601', 'bt2020'] as const).find(
    (name) => COLOUR_SPACES[name] === matrixOf(frame),
  );
  if (!matrix || isHighDynamicRange(frame)) return LIMITED_BT709;
  return { matrix, isFullRange: frame.colorRange === AVCOL_RANGE_JPEG };
}

/** Whether a decoded frame is planar YUV of just this kind, whatever its matrix is called. */
export function holdsCodesOf(frame: Frame, format: FormatName, { matrix, isFullRange }: YuvCoding): boolean {
  return (
    format.startsWith('yuv') &&
    pixelFormatName(frame.format) === format &&
    matrixOf(frame) === COLOUR_SPACES[matrix] &&
    (frame.colorRange === AVCOL_RANGE_JPEG) === isFullRange
  );
}

/** Such a filter changes no pixel. */
export const onlyTags = (filter: string): boolean => filter.startsWith('setparams=');

export function lumaCodingOf(frame: Frame): string | undefined {
  const hasLuma = pixelFormatName(frame.format).startsWith('yuv') && !isHighDynamicRange(frame);
  return hasLuma ? `${matrixOf(frame)} ${frame.colorRange === AVCOL_RANGE_JPEG}` : undefined;
}

function colourFilters(frame: Frame, keepsHdr: boolean): string[] {
  // Under BT.709's name, no later step will convert its codes.
  if (keepsHdr)
    return [
      `scale=out_range=tv${frame.colorSpace === AVCOL_SPC_RGB ? ':out_color_matrix=bt2020' : ''}:${SCALER}`,
      'format=yuv444p10le',
      'setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709',
    ];
  if (isHighDynamicRange(frame)) {
    // 203 cd/m² is HDR's reference white (ITU-R BT.2408).
    return [
      'zscale=t=linear:npl=203',
      'format=gbrpf32le',
      'zscale=p=bt709',
      'tonemap=mobius:desat=0',
      'zscale=t=bt709:m=bt709:r=tv',
      'format=yuv444p10le',
    ];
  }
  return isUntagged(frame) ? [`setparams=colorspace=${matrixOf(frame)}`] : [];
}

function fieldFilters(frame: Frame, fields: FieldHandling): string[] {
  const whereFlagged = 'bwdif=mode=send_frame:deint=interlaced';
  if (fields === 'flagged') return frame.hasFlags(AV_FRAME_FLAG_INTERLACED) ? [whereFlagged] : [];
  // Matching both ways serves either order of fields. A field whose partner was lost at an edit is flagged.
  if (fields === 'telecine') return ['fieldmatch=mode=pcn:combmatch=full', whereFlagged, 'decimate'];
  return fields === 'progressive'
    ? []
    : [`bwdif=mode=send_frame:deint=all:parity=${fields === 'top-first' ? 'tff' : 'bff'}`];
}

/** A frame of another shape than the footage's first gets black bars. */
function shapeFilters(own: Size, { width, height }: Size): string[] {
  const widening = (own.width * height) / (own.height * width);
  if (Math.abs(widening - 1) <= NEARLY_SQUARE) return [];
  const [fittedWidth, fittedHeight] = [width * Math.min(1, widening), height / Math.max(1, widening)].map(
    (side) => Math.max(1, Math.round(side)),
  );
  // With chroma at full size, no side need be even.
  return [
    `scale=${fittedWidth}:${fittedHeight}:${SCALER}`,
    'format=yuv444p|yuv444p10le|gbrp|gbrp10le',
    `pad=${width}:${height}:(ow-iw)/2:(oh-ih)/2`,
  ];
}

/** Filters that make a decoded frame look as a player shows it. It then has the shape of `size`, but may need scaling. */
export function displayFilters(
  stream: Stream,
  frame: Frame,
  size: Size,
  fields: FieldHandling = 'flagged',
  keepsHdr = false,
): string[] {
  return [
    ...fieldFilters(frame, fields),
    ...colourFilters(frame, keepsHdr),
    ...orientationFilters(stream),
    ...shapeFilters(displaySize(stream, frame), size),
  ];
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
