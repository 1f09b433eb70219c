// FFmpeg's encoder, and so HandBrake's, puts surround TrueHD in a single substream. Its decoder expects that to be the
// second, after a stereo one, and gives no sound. So an empty first substream is put before it here.

const UNIT_HEADER_BYTES = 4;
const MAJOR_SYNC = 0xf8726fba;
const MAJOR_SYNC_BYTES = 28;
/** In a major sync. The high four bits count the substreams. */
const SUBSTREAMS_AT = 16;
const EXTENSION_FLAG_AT = 25;
/** In a substream's directory entry: its data does not start with a restart header. */
const CONTINUES = 0x40;
const CRC_POLYNOMIAL = 0x2d;

function majorSyncOf(unit: Buffer): Buffer | undefined {
  const rest = unit.subarray(UNIT_HEADER_BYTES);
  if (rest.length < MAJOR_SYNC_BYTES || rest.readUInt32BE() !== MAJOR_SYNC) return undefined;
  const extension = rest[EXTENSION_FLAG_AT] & 1 ? 2 + 2 * (rest[EXTENSION_FLAG_AT + 1] >> 4) : 0;
  return rest.length < MAJOR_SYNC_BYTES + extension
    ? undefined
    : rest.subarray(0, MAJOR_SYNC_BYTES + extension);
}

/** The remainder of all but its last two bytes, which hold it. */
function writeChecksum(sync: Buffer): void {
  let remainder = 0;
  for (const byte of sync.subarray(0, -2))
    for (let bit = 7; bit >= 0; bit--)
      remainder =
        (((remainder << 1) | ((byte >> bit) & 1)) ^ (remainder & 0x8000 ? CRC_POLYNOMIAL : 0)) & 0xffff;
  sync.writeUInt16BE(remainder, sync.length - 2);
}

/** Takes the access units of one surround track in turn, and gives them as FFmpeg can decode them. */
export function trueHdMender(): (unit: Buffer) => Buffer {
  let isSingle = false;
  return (unit) => {
    const sync = majorSyncOf(unit);
    if (sync) isSingle = sync[SUBSTREAMS_AT] >> 4 === 1;
    if (!isSingle || unit.length < UNIT_HEADER_BYTES) return unit;
    const directoryAt = UNIT_HEADER_BYTES + (sync?.length ?? 0);
    const entry = Buffer.of(sync ? 0 : CONTINUES, 0);
    const mended = Buffer.concat([unit.subarray(0, directoryAt), entry, unit.subarray(directoryAt)]);
    // The header has four bits of parity, over itself and the directory, and then the length in words.
    const length = unit.readUInt16BE() & 0xfff;
    const changed = length ^ (length + 1);
    const parity = (changed ^ (changed >> 4) ^ (changed >> 8) ^ (entry[0] >> 4)) & 15;
    mended.writeUInt16BE((unit.readUInt16BE() ^ changed ^ (parity << 12)) & 0xffff);
    const ownSync = majorSyncOf(mended);
    if (ownSync && sync) {
      ownSync[SUBSTREAMS_AT] += 1 << 4;
      writeChecksum(ownSync);
    }
    return mended;
  };
}
