import sharp from 'sharp';
import { concatBytes } from '../../codec/bytes';
import type { Picture } from '../../image/picture';
import { PHASE_SECONDS } from '../../stereo/layout';
import { encodePicture } from './picture-files';

const APP2 = 0xe2;
const APP3 = 0xe3;
const ascii = (text: string): number[] => [...Buffer.from(text, 'latin1')];
const short = (value: number): number[] => [(value >> 8) & 255, value & 255];
const long = (value: number): number[] => [...short(value >>> 16), ...short(value)];

/** Where a JPEG's JFIF and Exif segments, which must come first, end. */
function endOfLeadingSegments(jpeg: Uint8Array): number {
  let at = 2;
  while (jpeg[at + 1] === 0xe0 || jpeg[at + 1] === 0xe1) at += 2 + 256 * jpeg[at + 2] + jpeg[at + 3];
  return at;
}

function withSegment(jpeg: Uint8Array, marker: number, body: readonly number[]): Uint8Array {
  const at = endOfLeadingSegments(jpeg);
  return concatBytes([
    jpeg.subarray(0, at),
    [0xff, marker, ...short(body.length + 2), ...body],
    jpeg.subarray(at),
  ]);
}

/** `crossed` has the right eye on the left, which the descriptor says: no gap, right first, side by side, stereo. */
export async function encodeJps([crossed]: readonly Picture[]): Promise<Uint8Array> {
  return withSegment(await encodePicture(crossed, 'jpeg'), APP3, [
    ...ascii('_JPSJPS_'),
    ...short(4),
    0,
    0,
    2,
    1,
    ...short(0),
  ]);
}

// The Multi-Picture Format, CIPA DC-007. Its directories are TIFF's, and offsets count from their header.
const LONG = 4;
const RATIONAL = 5;
const UNDEFINED = 7;
const SIGNED_RATIONAL = 10;
const DISPARITY_IMAGE = 0x020002;
const REPRESENTATIVE = 0x20000000;
const TIFF_HEADER = [...ascii('MM'), ...short(42), ...long(8)];
const UNKNOWN_FRACTION = [...long(-1), ...long(-1)];

type Field = readonly [tag: number, type: number, value: readonly number[]];
const VERSION: Field = [0xb000, UNDEFINED, ascii('0100')];

/** A directory that starts at `offset`, with its long values. With `hasNext`, another follows straight after. */
function directory(fields: readonly Field[], offset: number, hasNext = false): number[] {
  const values: number[] = [];
  const valuesAt = offset + 6 + 12 * fields.length;
  const entries = fields.flatMap(([tag, type, value]) => [
    ...short(tag),
    ...short(type),
    ...long(type === UNDEFINED ? value.length : 1),
    ...(value.length === 4 ? value : long(valuesAt + values.push(...value) - value.length)),
  ]);
  return [...short(fields.length), ...entries, ...long(hasNext ? valuesAt + values.length : 0), ...values];
}

/** The eye's number, the number of the base viewpoint, and a convergence angle and baseline that nobody measured. */
const attributesOf = (eye: number): Field[] => [
  [0xb101, LONG, long(eye)],
  [0xb204, LONG, long(1)],
  [0xb205, SIGNED_RATIONAL, UNKNOWN_FRACTION],
  [0xb206, RATIONAL, UNKNOWN_FRACTION],
];

export async function encodeMpo(eyes: readonly Picture[]): Promise<Uint8Array> {
  const [left, right] = await Promise.all(
    eyes.map((eye) => encodePicture(eye, 'jpeg', undefined, { hasExif: true })),
  );
  const withMpf = (jpeg: Uint8Array, directories: number[]): Uint8Array =>
    withSegment(jpeg, APP2, [...ascii('MPF\0'), ...TIFF_HEADER, ...directories]);
  const second = withMpf(right, directory([VERSION, ...attributesOf(2)], TIFF_HEADER.length));
  function firstOfLength(length: number): Uint8Array {
    const header = endOfLeadingSegments(left) + 8;
    const entries = [
      [REPRESENTATIVE | DISPARITY_IMAGE, length, 0, 0],
      [DISPARITY_IMAGE, second.length, length - header, 0],
    ].flatMap((entry) => entry.flatMap(long));
    const index = directory(
      [VERSION, [0xb001, LONG, long(2)], [0xb002, UNDEFINED, entries]],
      TIFF_HEADER.length,
      true,
    );
    return withMpf(left, [...index, ...directory(attributesOf(1), TIFF_HEADER.length + index.length)]);
  }
  return concatBytes([firstOfLength(firstOfLength(0).length), second]);
}

/** The pictures in turn, each for so many seconds, for ever. */
export function encodeGif(phases: readonly Picture[], seconds = PHASE_SECONDS): Promise<Uint8Array> {
  const { width, height } = phases[0];
  const raw = { width, height: height * phases.length, pageHeight: height, channels: 4 } as const;
  return sharp(
    Buffer.concat(phases.map(({ data }) => new Uint8Array(data.buffer, data.byteOffset, data.length))),
    { raw, limitInputPixels: false },
  )
    .removeAlpha()
    .gif({ loop: 0, delay: phases.map(() => 1000 * seconds), keepDuplicateFrames: true })
    .toBuffer();
}
