import { fillOutlines, traceOutlines } from '../contour/outline';
import { NewerVersionError } from '../errors';
import type { Mask } from '../image/mask';
import { ByteReader, concatBytes, varint, verifyChecksum, withChecksum } from './bytes';
import { maskMethods } from './contours';
import { RangeDecoder, RangeEncoder } from './entropy/range-coder';

// One mask on its own, as projects keep them: version | method | width | height | outlines | CRC-32.
const VERSION = 1;

export function encodeMask(mask: Mask): Uint8Array<ArrayBuffer> {
  const method = maskMethods.named('context');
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
  const method = maskMethods.withId(reader.byte(), 'A mask');
  const size = reader.size('a mask claims to be');
  const [outlines] = method.start(new RangeDecoder(reader.rest()), size)(1);
  return fillOutlines(outlines, size);
}
