// The headers of an OpenEXR file, in the order of "OpenEXR File Layout".
import { DamagedError } from '../../../errors';
import type { Box, Size } from '../../../image/geometry';

export const EXR_SIGNATURE = '\x76\x2f\x31\x01';

/** The pixel types, by their numbers in a file. */
export const UINT = 0;
export const HALF = 1;
export const FLOAT = 2;

const MULTI_PART = 0x1000;
const SINGLE_TILED = 0x200;
const SINGLE_DEEP = 0x800;
/** Far more than a renderer writes. They bound the work that a small file can ask for. */
const MOST_PARTS = 1024;
const MOST_CHANNELS = 4096;

export interface Channel {
  readonly name: string;
  readonly type: number;
  /** Its values are already even to the eye, so lossy compressions code them as they are. */
  readonly isPerceptual: boolean;
  readonly isSubsampled: boolean;
}

export interface Part {
  readonly name: string;
  /** In the order of their samples. */
  readonly channels: readonly Channel[];
  readonly compression: number;
  readonly dataWindow: Box;
  readonly displayWindow: Box;
  readonly tile?: Size;
  readonly isDeep: boolean;
  readonly attributes: ReadonlyMap<string, Buffer>;
  /** Where its table of chunk offsets starts. */
  readonly tableAt: number;
}

export const sampleBytes = ({ type }: Channel): number => (type === HALF ? 2 : 4);

/** Reads little-endian values in turn, and fails at the end of the data. */
export class Cursor {
  constructor(
    private readonly data: Buffer,
    public at = 0,
  ) {}

  take(length: number): Buffer {
    if (!(length >= 0 && this.at >= 0 && this.at + length <= this.data.length))
      throw new DamagedError('it ends early');
    return this.data.subarray(this.at, (this.at += length));
  }

  int(): number {
    return this.take(4).readInt32LE();
  }

  long(): number {
    return Number(this.take(8).readBigUInt64LE());
  }

  text(): string {
    return this.take(this.data.indexOf(0, this.at) + 1 - this.at || -1)
      .toString('utf8')
      .slice(0, -1);
  }
}

function readChannels(list: Cursor): Channel[] {
  const channels: Channel[] = [];
  for (let name = list.text(); name; name = list.text()) {
    const type = list.int();
    const isPerceptual = list.take(4)[0] > 0;
    const sampling = [list.int(), list.int()];
    if (type < UINT || type > FLOAT) throw new DamagedError(`its channel ${name} is of no known type`);
    if (
      channels.push({ name, type, isPerceptual, isSubsampled: sampling.some((step) => step !== 1) }) >
      MOST_CHANNELS
    )
      throw new DamagedError(`it has over ${MOST_CHANNELS} channels`);
  }
  return channels;
}

function readBox(corners: Cursor): Box {
  const left = corners.int();
  const top = corners.int();
  return { left, top, width: corners.int() - left + 1, height: corners.int() - top + 1 };
}

function readAttributes(cursor: Cursor): Map<string, Buffer> {
  const attributes = new Map<string, Buffer>();
  for (let name = cursor.text(); name; name = cursor.text()) {
    cursor.text();
    attributes.set(name, cursor.take(cursor.int()));
  }
  return attributes;
}

function required(attributes: Part['attributes'], name: string): Cursor {
  const value = attributes.get(name);
  if (!value) throw new DamagedError(`its header has no ${name}`);
  return new Cursor(value);
}

function partOf(attributes: Part['attributes'], flags: number, tableAt: number): Part {
  const type = attributes.get('type')?.toString() ?? '';
  const tiles = flags & SINGLE_TILED || type === 'tiledimage' ? required(attributes, 'tiles') : undefined;
  return {
    name: attributes.get('name')?.toString() ?? '',
    channels: readChannels(required(attributes, 'channels')),
    compression: required(attributes, 'compression').take(1)[0],
    dataWindow: readBox(required(attributes, 'dataWindow')),
    displayWindow: readBox(required(attributes, 'displayWindow')),
    tile: tiles && { width: tiles.int(), height: tiles.int() },
    isDeep: (flags & SINGLE_DEEP) > 0 && (type === '' || type.startsWith('deep')),
    attributes,
    tableAt,
  };
}

export function readParts(file: Buffer): { parts: Part[]; isMultiPart: boolean } {
  const cursor = new Cursor(file, EXR_SIGNATURE.length);
  const flags = cursor.int();
  if (!(flags & MULTI_PART))
    return { parts: [partOf(readAttributes(cursor), flags, cursor.at)], isMultiPart: false };
  const headers: Part['attributes'][] = [];
  for (let header = readAttributes(cursor); header.size > 0; header = readAttributes(cursor))
    if (headers.push(header) > MOST_PARTS) throw new DamagedError(`it has over ${MOST_PARTS} parts`);
  if (headers.length === 0) throw new DamagedError('it has no parts');
  const parts = headers.map((attributes) => {
    const part = partOf(attributes, flags, cursor.at);
    cursor.take(8 * required(attributes, 'chunkCount').int());
    return part;
  });
  return { parts, isMultiPart: true };
}
