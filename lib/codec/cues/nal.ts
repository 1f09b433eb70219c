/** The size of each NAL unit's length prefix, as in MP4 and Matroska, or start codes, as in MPEG-TS. */
export type Framing = 1 | 2 | 3 | 4 | 'annexB';

export interface NalUnit {
  readonly type: number;
  /** Offsets in the packet: its prefix or start code, its header byte, and one past its end. */
  readonly start: number;
  readonly header: number;
  readonly end: number;
}

export const SEI = 6;

export function isSlice({ type }: NalUnit): boolean {
  return type >= 1 && type <= 5;
}

/** From a track's extradata. An avcC record starts with 1, and gives the length size in its fifth byte. */
export function framingOf(extradata: Uint8Array | null | undefined): Framing {
  return extradata?.[0] === 1 && extradata.length > 4 ? (((extradata[4] & 3) + 1) as Framing) : 'annexB';
}

function splitAtStartCodes(packet: Uint8Array): NalUnit[] {
  const starts: number[] = [];
  for (let at = packet.indexOf(1, 2); at >= 0; at = packet.indexOf(1, at + 1)) {
    if (packet[at - 1] === 0 && packet[at - 2] === 0) starts.push(at + 1);
  }
  const prefixOf = (header: number): number => (packet[header - 4] === 0 ? header - 4 : header - 3);
  return starts.map((header, index) => ({
    type: packet[header] & 31,
    start: prefixOf(header),
    header,
    end: index + 1 < starts.length ? prefixOf(starts[index + 1]) : packet.length,
  }));
}

/** A unit whose length runs past the packet is cut short; the decoder or a checksum deals with it. */
export function splitNalUnits(packet: Uint8Array, framing: Framing): NalUnit[] {
  if (framing === 'annexB') return splitAtStartCodes(packet);
  const units: NalUnit[] = [];
  for (let start = 0; start + framing < packet.length;) {
    const header = start + framing;
    const length = packet.subarray(start, header).reduce((total, byte) => total * 256 + byte, 0);
    const end = Math.min(header + length, packet.length);
    units.push({ type: packet[header] & 31, start, header, end });
    start = end;
  }
  return units;
}

/** H.264 7.4.1: two zeros are never followed by 0 to 3 unless a 3 is put between. */
export function escapeBytes(raw: Uint8Array): Uint8Array {
  const escaped: number[] = [];
  let zeros = 0;
  for (const byte of raw) {
    if (zeros === 2 && byte <= 3) {
      escaped.push(3);
      zeros = 0;
    }
    escaped.push(byte);
    zeros = byte === 0 ? zeros + 1 : 0;
  }
  return Uint8Array.from(escaped);
}

export function unescapeBytes(escaped: Uint8Array): Uint8Array {
  return escaped.filter((byte, at) => !(byte === 3 && escaped[at - 1] === 0 && escaped[at - 2] === 0));
}
