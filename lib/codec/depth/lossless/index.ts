import { BitModel, codeBits, inRange, NumberModel } from '../../entropy/models';
import { RangeDecoder, RangeEncoder, type BitCoder } from '../../entropy/range-coder';
import { meanSquaredError, peakOf, type DepthFormat, type DepthMap } from '../map';
import { rememberingLast, type DepthMethod } from '../method';
import { FrameCoder } from './frame-coder';

/** Depth is stepped if at least this share of its pixels equal the one beside or above them. */
const STEPPED_SHARE = 0.5;

function isStepped({ width, data }: DepthMap): boolean {
  let equal = 0;
  for (let pixel = width; pixel < data.length; pixel++)
    if (data[pixel] === data[pixel - 1] || data[pixel] === data[pixel - width]) equal++;
  return equal >= STEPPED_SHARE * (data.length - width);
}

/** The levels in use, or all up to the highest where listing them would cost more than it saves. */
function paletteOf(maps: readonly DepthMap[], peak: number): number[] {
  const counts = new Float64Array(peak + 1);
  for (const { data } of maps) for (let pixel = 0; pixel < data.length; pixel++) counts[data[pixel]]++;
  const used = [...counts.keys()].filter((level) => counts[level] > 0);
  const isSparse = used.length * 16 <= maps.length * maps[0].data.length;
  return isSparse ? used : Array.from({ length: used[used.length - 1] + 1 }, (_, level) => level);
}

/** Sensors and 8-bit tools leave most levels unused, so pixels are coded by their rank among those in use. */
function* codeMaps(
  coder: BitCoder,
  count: number,
  format: DepthFormat,
  given?: readonly DepthMap[],
): Generator<DepthMap, void> {
  const peak = peakOf(format);
  const sizes = new NumberModel();
  const gaps = new NumberModel();
  const wanted = given && paletteOf(given, peak);
  const palette = new Uint16Array(
    inRange(sizes.unsigned(coder, wanted?.length ?? 0), 1, peak + 1, 'the number of levels'),
  );
  const ranks = new Uint16Array(peak + 1);
  for (let rank = 0, level = -1, gap = 1; rank < palette.length; rank++, level += gap) {
    gap += gaps.signed(coder, (wanted?.[rank] ?? 0) - level - gap);
    palette[rank] = inRange(level + gap, level + 1, peak, 'a level in use');
    ranks[palette[rank]] = rank;
  }
  const frames = new FrameCoder(
    coder,
    format,
    palette.length,
    codeBits(coder, 1, Number(given?.some(isStepped))) === 1,
  );
  const isRepeated = new BitModel();
  for (let frame = 0, last: Uint16Array | undefined; frame < count; frame++) {
    const levels = given?.[frame].data;
    if (
      !last ||
      !isRepeated.code(
        coder,
        last.every((level, pixel) => level === levels?.[pixel]),
      )
    )
      last = frames.code(levels?.map((level) => ranks[level])).map((rank) => palette[rank]);
    yield { width: format.width, height: format.height, data: last };
  }
}

/** Every pixel under context mixing. It is lossless, but levels may be rounded to a coarser grid first. */
export const pixelByPixel: DepthMethod = {
  name: 'auto',
  id: 6,
  finest: 0,

  prepare(maps, format) {
    const peak = peakOf(format);
    const attemptAt = rememberingLast((grid) => {
      const rounded = maps.map((map) => ({
        ...map,
        data: map.data.map((level) => Math.min(Math.round(level / grid) * grid, peak)),
      }));
      const encoder = new RangeEncoder();
      const errors = Array.from(codeMaps(encoder, maps.length, format, rounded), (map, frame) =>
        meanSquaredError(map, maps[frame]),
      );
      return { bytes: encoder.finish(), errors };
    });
    return ({ detail }) => attemptAt(Math.max(1, Math.floor(Math.sqrt(12 * detail))));
  },

  decode: (bytes, count, format) => codeMaps(new RangeDecoder(bytes), count, format),
};
