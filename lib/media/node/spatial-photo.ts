// A stereo pair as HEIF (ISO/IEC 23008-12): two HEVC images in a `ster` group, each with the camera that would have taken it.
import { concatBytes } from '../../codec/bytes';
import { bytesOf } from '../../codec/multiview/bits';
import { readSequence } from '../../codec/multiview/parameter-sets';
import { hevcUnitsIn, UNIT, type HevcUnit } from '../../codec/multiview/units';
import type { Frame } from '../../image/frame';
import type { Size } from '../../image/geometry';
import { SPATIAL_CAMERA } from './stereo-tags';
import { encodeAll } from './video-encoder';

type Bytes = ArrayLike<number>;

const ascii = (text: string): Bytes => Buffer.from(text, 'latin1');
const short = (value: number): number[] => [(value >> 8) & 255, value & 255];
const long = (value: number): number[] => [...short(value >>> 16), ...short(value)];

function box(type: string, ...parts: Bytes[]): Uint8Array {
  const body = concatBytes(parts);
  return concatBytes([long(8 + body.length), ascii(type), body]);
}

/** Of version 0, unless the top byte of `flags` says otherwise. */
const fullBox = (type: string, flags: number, ...parts: Bytes[]): Uint8Array =>
  box(type, long(flags), ...parts);

/** ISO/IEC 14496-15, 8.3.3.1, for 8-bit 4:2:0 with lengths of four bytes. */
function configurationOf(sets: readonly HevcUnit[]): Uint8Array {
  const { profile, level } = readSequence(sets.find(({ type }) => type === UNIT.sps) as HevcUnit);
  const arrays = sets.flatMap(({ type, bytes }) => [
    [0x80 | type, ...short(1), ...short(bytes.length)],
    bytes,
  ]);
  return box(
    'hvcC',
    [1],
    bytesOf(profile + level),
    [0xf0, 0, 0xfc, 0xfd, 0xf8, 0xf8, 0, 0, 0x0f, sets.length],
    ...arrays,
  );
}

/** Apple's readers know the two camera boxes by these ids, from before they had their four letters. */
const INTRINSICS = Buffer.from('22cc04c7d6d94e079d904eb6ecbaf3a3', 'hex');
const EXTRINSICS = Buffer.from('4363e9145b7d4aab97aebea69803b434', 'hex');
/** How far a viewer is to shift the eyes, in ten-thousandths of their width. */
const DISPARITY = Buffer.from('de22508536cb436587432f8705e7c78a', 'hex');
const FRACTION_BITS = 16;

/** The focal length and the principal point, as shares of the picture. */
function intrinsics(): Uint8Array {
  const focal = 0.5 / Math.tan((SPATIAL_CAMERA.degreesAcross * Math.PI) / 360);
  const fields = [focal, 0.5, 0.5].map((share) => long(Math.round(share * 2 ** FRACTION_BITS)));
  return box('uuid', INTRINSICS, long(FRACTION_BITS << 8), ...fields);
}

/** Its place along x, in micrometres, and the id of the space that both cameras share. */
function extrinsics(x: number): Uint8Array {
  const HAS_X = 1;
  const HAS_ID = 32;
  return box('uuid', EXTRINSICS, long(HAS_X | HAS_ID), long(x), long(0));
}

const ITEMS = [1, 2];
const GROUP = 3;
const ESSENTIAL = 0x80;

function headerOf(
  size: Size,
  configuration: Uint8Array,
  offset: number,
  lengths: readonly number[],
): Uint8Array {
  const properties = [
    configuration,
    fullBox('ispe', 0, long(size.width), long(size.height)),
    // BT.709's primaries and matrix in limited range, with the curve of sRGB, as photos have.
    box('colr', ascii('nclx'), short(1), short(13), short(1), [0]),
    fullBox('pixi', 0, [3, 8, 8, 8]),
    intrinsics(),
    extrinsics(0),
    extrinsics(SPATIAL_CAMERA.baselineMicrometres),
    box('uuid', DISPARITY, long(0)),
  ];
  const places = ITEMS.map((item, at) => [
    ...short(item),
    ...short(0),
    ...short(1),
    ...long(offset + at * lengths[0]),
    ...long(lengths[at]),
  ]);
  return concatBytes([
    box('ftyp', ascii('heic'), long(0), ascii('mif1heicmiaf')),
    fullBox(
      'meta',
      0,
      fullBox('hdlr', 0, long(0), ascii('pict'), new Uint8Array(13)),
      fullBox('pitm', 0, short(ITEMS[0])),
      fullBox(
        'iinf',
        0,
        short(ITEMS.length),
        ...ITEMS.map((item) => fullBox('infe', 2 << 24, short(item), short(0), ascii('hvc1\0'))),
      ),
      box(
        'iprp',
        box('ipco', ...properties),
        fullBox(
          'ipma',
          0,
          long(ITEMS.length + 1),
          ...ITEMS.map((item, at) => [...short(item), 7, ESSENTIAL | 1, 2, 3, 4, 5, 6 + at, 8]),
          [...short(GROUP), 1, 8],
        ),
      ),
      // The left eye comes first.
      box('grpl', fullBox('ster', 0, long(GROUP), long(ITEMS.length), ...ITEMS.map(long))),
      fullBox('iloc', 0, [0x44, 0], short(ITEMS.length), ...places),
    ),
  ]);
}

/** The eyes have even sides. Any viewer that knows nothing of pairs shows the left. */
export async function encodeSpatialPhoto(
  eyes: readonly Frame[],
  crf: number,
  preset: string,
): Promise<Uint8Array> {
  const once = { num: 1, den: 1 };
  const settings = {
    codec: 'hevc',
    crf,
    preset,
    frameRate: once,
    timeBase: once,
    gopFrames: 2,
    extra: ['info=0'],
  } as const;
  const packets = [];
  for (const content of eyes)
    packets.push(...(await encodeAll([{ content, pts: 0, duration: 1 }], settings)));
  const { extradata = new Uint8Array(), size = eyes[0] } = packets[0];
  const configuration = configurationOf(hevcUnitsIn(extradata).filter(({ type }) => type <= UNIT.pps));
  const images = packets.map(({ data }) =>
    concatBytes(hevcUnitsIn(data).flatMap(({ bytes }) => [long(bytes.length), bytes])),
  );
  const lengths = images.map(({ length }) => length);
  const offset = headerOf(size, configuration, 0, lengths).length + 8;
  return concatBytes([headerOf(size, configuration, offset, lengths), box('mdat', ...images)]);
}
