import { concatBytes } from '../bytes';
import { BitReader, bitsOf, bytesOf, golomb } from './bits';
import { SECOND_PPS, type Sequence } from './parameter-sets';
import { payloadOf, UNIT, unitOf, type HevcUnit } from './units';

/** More than the part of a slice's header that changes, with 16 reference pictures. */
const HEAD_BYTES = 96;

/** 7.3.7, for a set that stands in the slice's own header. */
function referenceSet(reader: BitReader): string {
  const start = reader.position;
  if (reader.flag()) throw new Error('A slice names a reference set that its sequence does not have.');
  for (let pictures = reader.golomb() + reader.golomb(); pictures > 0; pictures--) {
    reader.golomb();
    reader.flag();
  }
  return reader.bits.slice(start, reader.position);
}

/** F.7.3.6.1. Its header grows by whole bytes, so all that follows is copied as it is, and need not be understood. */
function asSecondLayer(slice: HevcUnit, { orderBits, hasTemporalVectors }: Sequence): HevcUnit {
  const payload = payloadOf(slice);
  const reader = new BitReader(bitsOf(payload.subarray(0, HEAD_BYTES)));
  const start = reader.take(slice.type >= UNIT.firstRandomAccess ? 2 : 1);
  if (start[0] !== '1' || reader.golomb() !== 0)
    throw new Error('A second view must have one slice to a picture.');
  const type = reader.golombs(1);
  // Above the base layer, even an IDR picture says its order count.
  const order = UNIT.idrs.includes(slice.type)
    ? '0'.repeat(orderBits)
    : reader.take(orderBits) + referenceSet(reader) + reader.take(Number(hasTemporalVectors));
  // It is not discardable, and is not predicted from the other view.
  const head = `${start}${golomb(SECOND_PPS)}0${type}${order}0${reader.bits.slice(reader.position)}`;
  return unitOf(slice.type, 1, concatBytes([bytesOf(head), payload.subarray(HEAD_BYTES)]));
}

/** A picture of a plain stream, as the second layer of an access unit. Its messages are the base's, and are left out. */
export function secondViewOf(picture: readonly HevcUnit[], sequence: Sequence): HevcUnit[] {
  return picture.filter(({ type }) => type < UNIT.vps).map((slice) => asSecondLayer(slice, sequence));
}
