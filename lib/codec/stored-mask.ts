import { fillOutlines, traceOutlines } from '../contour/outline';
import { DamagedError, NewerVersionError } from '../errors';
import { describeSize } from '../image/geometry';
import type { Mask } from '../image/mask';
import { isUsableSize } from '../limits';
import { ByteReader, concatBytes, varint, verifyChecksum, withChecksum } from './bytes';
import { contourMethodNamed, contourMethodWithId } from './contours';
import { RangeDecoder, RangeEncoder } from './entropy/range-coder';

// One mask on its own, as projects keep them: version | method | width | height | outlines | CRC-32.
const VERSION = 1;

export function encodeMask(mask: Mask): Uint8Array<ArrayBuffer> {
  const method = contourMethodNamed('context');
  const encoder = new RangeEncoder();
  method
    .start(encoder, mask)(1, [traceOutlines(mask)])
    .next();
  return withChecksum(
    concatBytes([[VERSION, method.id], varint(mask.width), varint(mask.height), encoder.finish()]),
  );
}

export function decodeMask(bytes: Uint8Array): Mask {
  const reader = new ByteReader(verifyChecksum(bytes));
  const version = reader.byte();
  if (version !== VERSION) throw new NewerVersionError('A mask', `version ${version}`);
  const method = contourMethodWithId(reader.byte(), 'A mask');
  const size = { width: reader.varint(), height: reader.varint() };
  if (!isUsableSize(size.width, size.height))
    throw new DamagedError(`a mask claims to be ${describeSize(size)}`);
  const [outlines] = method.start(new RangeDecoder(reader.rest()), size)(1);
  return fillOutlines(outlines, size);
}
