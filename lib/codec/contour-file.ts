import { InputError, NewerVersionError } from '../errors';
import type { Size } from '../image/geometry';
import { MAX_FRAMES } from '../limits';
import { ByteReader, concatBytes, varint, verifyChecksum, withChecksum } from './bytes';
import { maskMethods } from './contours';
import type { ContourMethod, Outlines } from './contours/method';
import { inRange } from './entropy/models';
import { RangeDecoder, RangeEncoder } from './entropy/range-coder';

// An .rlc file: "RLC" | version | method | width | height | frames | one run of outlines | CRC-32.
const TAG = [0x52, 0x4c, 0x43];
const VERSION = 1;

export interface ContourFile {
  readonly size: Size;
  readonly frameCount: number;
  readonly method: ContourMethod;
  readonly outlineBytes: number;
  /** Decodes as it goes. */
  frames(): Iterable<Outlines>;
}

/** Yields once for each frame, so that a caller can report progress or stop, and returns the file. */
export function* encodeContourFile(
  frames: readonly Outlines[],
  size: Size,
  method: ContourMethod,
): Generator<unknown, Uint8Array> {
  const encoder = new RangeEncoder();
  yield* method.start(encoder, size)(frames.length, frames);
  return withChecksum(
    concatBytes([
      TAG,
      [VERSION, method.id],
      [size.width, size.height, frames.length].flatMap(varint),
      encoder.finish(),
    ]),
  );
}

export function openContourFile(bytes: Uint8Array, name: string): ContourFile {
  if (TAG.some((byte, at) => byte !== bytes[at]))
    throw new InputError(`${name} is not a contour file. Make one with \`relievo contours encode\`.`);
  const reader = new ByteReader(verifyChecksum(bytes).subarray(TAG.length));
  const version = reader.byte();
  if (version !== VERSION) throw new NewerVersionError(name, `contour file version ${version}`);
  const method = maskMethods.withId(reader.byte(), name);
  const size = reader.size('its masks claim to be');
  const frameCount = inRange(reader.varint(), 1, MAX_FRAMES, 'the number of frames');
  const coded = reader.rest();
  return {
    size,
    frameCount,
    method,
    outlineBytes: coded.length,
    frames: () => method.start(new RangeDecoder(coded), size)(frameCount),
  };
}
