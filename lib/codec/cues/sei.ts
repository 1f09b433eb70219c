import { concatBytes } from '../bytes';
import { escapeBytes, isSlice, SEI, splitNalUnits, unescapeBytes, type Framing, type NalUnit } from './nal';

/** 9f3c6b52-e71d-4a86-b4d9-52656c696576 marks Relievo's messages among other user data. */
// prettier-ignore
const CUE_UUID = Uint8Array.of(0x9f, 0x3c, 0x6b, 0x52, 0xe7, 0x1d, 0x4a, 0x86, 0xb4, 0xd9, 0x52, 0x65, 0x6c, 0x69, 0x65, 0x76);
const USER_DATA_UNREGISTERED = 5;
const TRAILING_BITS = 0x80;

/** Puts a payload in its own SEI unit, before the first slice of an Annex B packet (H.264 7.3.2.3). */
export function insertCues(packet: Uint8Array, payload: Uint8Array): Uint8Array {
  const size = CUE_UUID.length + payload.length;
  const sizeBytes = [...new Uint8Array(Math.floor(size / 255)).fill(255), size % 255];
  const message = concatBytes([[USER_DATA_UNREGISTERED], sizeBytes, CUE_UUID, payload, [TRAILING_BITS]]);
  const slice = splitNalUnits(packet, 'annexB').find(isSlice);
  if (!slice) throw new Error('The encoder gave a packet with no picture in it.');
  return concatBytes([
    packet.subarray(0, slice.start),
    [0, 0, 0, 1, SEI],
    escapeBytes(message),
    packet.subarray(slice.start),
  ]);
}

/** Drops the encoder's own user data from an Annex B packet. x264's list of its settings is as long as several outlines. */
export function withoutUserData(packet: Uint8Array): Uint8Array {
  const kept = splitNalUnits(packet, 'annexB').filter(
    ({ type, header }) => type !== SEI || packet[header + 1] !== USER_DATA_UNREGISTERED,
  );
  return concatBytes(kept.map(({ start, end }) => packet.subarray(start, end)));
}

/** Remuxers may gather several messages into one unit, so all of them are looked at. */
function payloadIn(packet: Uint8Array, unit: NalUnit): Uint8Array | undefined {
  if (unit.type !== SEI) return undefined;
  const raw = unescapeBytes(packet.subarray(unit.header + 1, unit.end));
  let at = 0;
  const readRun = (): number => {
    let total = 0;
    for (; raw[at] === 255; at++) total += 255;
    return total + (raw[at++] ?? 0);
  };
  while (at + 2 + CUE_UUID.length <= raw.length) {
    const type = readRun();
    const size = readRun();
    const message = raw.subarray(at, at + size);
    if (type === USER_DATA_UNREGISTERED && CUE_UUID.every((byte, index) => byte === message[index])) {
      return message.subarray(CUE_UUID.length);
    }
    at += size;
  }
  return undefined;
}

/** Takes a packet apart into its cue payload, if it has one, and the rest, which any decoder will take. */
export function extractCues(
  packet: Uint8Array,
  framing: Framing,
): { payload?: Uint8Array; picture: Uint8Array } {
  for (const unit of splitNalUnits(packet, framing)) {
    const payload = payloadIn(packet, unit);
    if (payload)
      return { payload, picture: concatBytes([packet.subarray(0, unit.start), packet.subarray(unit.end)]) };
  }
  return { picture: packet };
}
