import { DamagedError, InputError, NewerVersionError } from '../errors';
import { MAX_FRAMES, MAX_GOP_FRAMES } from '../limits';
import { ByteReader, concatBytes, section, varint, verifyChecksum, withChecksum } from './bytes';
import type { CodedGroup } from './depth/group';
import type { DepthFormat, DepthMap } from './depth/map';
import type { DepthMethod } from './depth/method';
import { inRange } from './entropy/models';

// An .rld file: "RLD" | version | bits | width | height | groups, each method | frames | bytes | CRC-32.
const TAG = [0x52, 0x4c, 0x44];
const VERSION = 1;
/** A group's frames are in memory together, so it has no more pixels than this unless it is one frame. */
export const MAX_GROUP_PIXELS = 1 << 26;

export interface DepthFile {
  readonly format: DepthFormat;
  readonly frameCount: number;
  readonly methods: readonly string[];
  /** All but the headers and the checksum. */
  readonly depthBytes: number;
  /** Decodes as it goes. */
  frames(): AsyncIterable<DepthMap>;
}

export function packGroup({ method, errors, bytes }: CodedGroup): Uint8Array {
  return concatBytes([[method.id], varint(errors.length), section(bytes)]);
}

/** The most that `packGroup` adds to a group's own bytes. */
export function groupOverhead(frames: number, bytes: number): number {
  return 1 + varint(frames).length + varint(Math.max(bytes, 0)).length;
}

export function packDepthFile(
  { bits, width, height }: DepthFormat,
  groups: readonly Uint8Array[],
): Uint8Array {
  return withChecksum(concatBytes([TAG, [VERSION, bits], varint(width), varint(height), ...groups]));
}

export function openDepthFile(bytes: Uint8Array, name: string, known: readonly DepthMethod[]): DepthFile {
  if (TAG.some((byte, at) => byte !== bytes[at]))
    throw new InputError(`${name} is not a depth file. Make one with \`relievo depth encode\`.`);
  const reader = new ByteReader(verifyChecksum(bytes).subarray(TAG.length));
  const version = reader.byte();
  if (version !== VERSION) throw new NewerVersionError(name, `depth file version ${version}`);
  const bits = reader.byte();
  if (bits !== 8 && bits !== 16) throw new DamagedError(`its depth claims to have ${bits} bits`);
  const format: DepthFormat = { ...reader.size('its maps claim to be'), bits };
  const mostFrames = Math.min(
    MAX_GOP_FRAMES,
    Math.max(1, Math.floor(MAX_GROUP_PIXELS / (format.width * format.height))),
  );

  const groups: { method: DepthMethod; count: number; bytes: Uint8Array }[] = [];
  while (reader.rest().length > 0) {
    const id = reader.byte();
    const method = known.find((candidate) => candidate.id === id);
    if (!method) throw new NewerVersionError(name, `depth method ${id}`);
    groups.push({
      method,
      count: inRange(reader.varint(), 1, mostFrames, "a group's number of frames"),
      bytes: reader.section(),
    });
  }
  return {
    format,
    frameCount: inRange(
      groups.reduce((sum, { count }) => sum + count, 0),
      1,
      MAX_FRAMES,
      'the number of frames',
    ),
    methods: [...new Set(groups.map(({ method }) => method.name))],
    depthBytes: groups.reduce((sum, group) => sum + group.bytes.length, 0),
    async *frames() {
      for (const group of groups) yield* group.method.decode(group.bytes, group.count, format);
    },
  };
}
