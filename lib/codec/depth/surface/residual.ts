import { clamp, type Size } from '../../../image/geometry';
import { ByteReader, concatBytes } from '../../bytes';
import { exactLog } from '../../entropy/exact-math';
import { inRange } from '../../entropy/models';
import { peakOf, type DepthFormat, type DepthMap } from '../map';

export interface GreyFormat extends Size {
  readonly bits: 8 | 12;
}

/** A video codec for grey pictures. */
export interface GreyCodec {
  /** With no quantizer, it is lossless. */
  encode(pictures: readonly Uint16Array[], format: GreyFormat, quantizer?: number): Promise<Uint8Array>;
  decode(bytes: Uint8Array, count: number, format: GreyFormat): Promise<Uint16Array[]>;
}

/** In place of a shift: the residual is exact, modulo the range, with a 16-bit one as its high bytes above its low. */
const EXACT = 255;
const MOST_SHIFT = 5;
const COARSEST_QUANTIZER = 51;
/** HEVC's quantizer where the residual's error is about 1. */
const QUANTIZER_AT_ONE = 30;

function formatOf({ width, height, bits }: DepthFormat, shift: number): GreyFormat {
  return shift === EXACT
    ? { width, height: (height * bits) / 8, bits: 8 }
    : { width, height, bits: bits === 8 ? 8 : 12 };
}

/** What the predictions miss, at about a mean squared error of `detail`. */
export async function encodeResidual(
  codec: GreyCodec,
  maps: readonly DepthMap[],
  predictions: readonly DepthMap[],
  format: DepthFormat,
  detail: number,
): Promise<Uint8Array> {
  const residuals = maps.map(({ data }, frame) =>
    new Int32Array(data).map((level, pixel) => level - predictions[frame].data[pixel]),
  );
  if (detail === 0) {
    const pictures = residuals.map((residual) =>
      Uint16Array.from({ length: (residual.length * format.bits) / 8 }, (_, at) =>
        format.bits === 16 && at < residual.length
          ? ((residual[at] + 128) >> 8) & 255
          : (residual[at % residual.length] + 128) & 255,
      ),
    );
    return concatBytes([[EXACT], await codec.encode(pictures, formatOf(format, EXACT))]);
  }
  const middle = 1 << (formatOf(format, 0).bits - 1);
  const largest = Math.max(
    ...residuals.map((residual) => residual.reduce((most, miss) => Math.max(most, Math.abs(miss)), 0)),
  );
  const shift = format.bits === 8 ? 0 : clamp(32 - Math.clz32(largest) - 11, 0, MOST_SHIFT);
  const pictures = residuals.map(
    (residual) =>
      new Uint16Array(
        residual.map((miss) => clamp(Math.round(miss / (1 << shift)) + middle, 0, 2 * middle - 1)),
      ),
  );
  // A quantizer is 6 for each doubling, and counts in 8-bit levels.
  const octaves = shift + (format.bits === 8 ? 0 : 4);
  const quantizer = clamp(
    Math.round(QUANTIZER_AT_ONE + (4 * exactLog(detail)) / Math.LN2 - 6 * octaves),
    0,
    COARSEST_QUANTIZER,
  );
  return concatBytes([[shift], await codec.encode(pictures, formatOf(format, shift), quantizer)]);
}

export async function addResidual(
  codec: GreyCodec,
  bytes: Uint8Array,
  predictions: readonly DepthMap[],
  format: DepthFormat,
): Promise<DepthMap[]> {
  const reader = new ByteReader(bytes);
  const shift = reader.byte();
  if (shift !== EXACT) inRange(shift, 0, MOST_SHIFT, "the residual's shift");
  const peak = peakOf(format);
  const grey = formatOf(format, shift);
  const pictures = await codec.decode(reader.rest(), predictions.length, grey);
  return predictions.map((prediction, frame) => {
    const picture = pictures[frame];
    const { length } = prediction.data;
    const exact = (level: number, pixel: number): number =>
      (level + (format.bits === 8 ? picture[pixel] : 256 * picture[pixel] + picture[length + pixel]) - 128) &
      peak;
    const scaled = (level: number, pixel: number): number =>
      clamp(level + ((picture[pixel] - (1 << (grey.bits - 1))) << shift), 0, peak);
    return { ...prediction, data: prediction.data.map(shift === EXACT ? exact : scaled) };
  });
}
