// Reads OpenEXR. No library for Node serves: FFmpeg misreads depth in DWA files without an error, and those on npm
// lack DWA, parts, or channels other than colours.
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { DamagedError, InputError } from '../../../errors';
import type { Box, Size } from '../../../image/geometry';
import { isUsableSize } from '../../../limits';
import { checkPictureSize } from '../footage';
import { decompressB44 } from './b44';
import {
  inflated,
  rawLength,
  readLines,
  withPredictionUndone,
  withRunsExpanded,
  type Decompressor,
} from './block';
import { decompressDwa, mayMixLayers } from './dwa';
import { Cursor, readParts, type Part } from './header';
import { decompressPiz } from './piz';
import { decompressPxr24 } from './pxr24';

export { EXR_SIGNATURE } from './header';

/** Uncompressed. 256 lines of 8K with a hundred float channels are less. */
const MOST_BLOCK_BYTES = 1e9;
/** No compression packs a block more tightly, not even deflated runs of a flat one. */
const MOST_COMPRESSION = 1e6;

function predicted(expand: (data: Buffer, length: number) => Buffer): Decompressor {
  return (data, block, wanted) =>
    readLines(withPredictionUndone(expand(data, rawLength(block))), block, wanted);
}

/** By their numbers in a file: none, RLE, ZIPS, ZIP, PIZ, PXR24, B44, B44A, DWAA and DWAB. */
const COMPRESSIONS: readonly { readonly lines: number; readonly decompress: Decompressor }[] = [
  { lines: 1, decompress: readLines },
  { lines: 1, decompress: predicted(withRunsExpanded) },
  { lines: 1, decompress: predicted(inflated) },
  { lines: 16, decompress: predicted(inflated) },
  { lines: 32, decompress: decompressPiz },
  { lines: 16, decompress: decompressPxr24 },
  { lines: 32, decompress: decompressB44 },
  { lines: 32, decompress: decompressB44 },
  { lines: 32, decompress: decompressDwa },
  { lines: 256, decompress: decompressDwa },
];
const HTJ2K = [10, 11];

/** Its size is that of its display window. */
export interface ExrFile extends Size {
  readonly name: string;
  /** Of all parts. Where a part's channels do not name its layer, the part's name stands before theirs. */
  readonly channels: readonly string[];
  /** Of its first part. */
  readonly attributes: Part['attributes'];
  /** The colours of two layers may have changed places, depending on the program that wrote it. */
  readonly mayMixLayers: boolean;
  /** Pixels outside the data window are 0. */
  read(channels: readonly string[]): Float32Array[];
}

function refuseUnsupported({ compression, isDeep, channels }: Part, name: string): void {
  if (isDeep) throw new InputError(`${name} holds deep samples. Flatten it, and save it again.`);
  if (channels.some(({ isSubsampled }) => isSubsampled))
    throw new InputError(`${name} has subsampled channels. Save it again as RGB.`);
  if (compression < COMPRESSIONS.length) return;
  const kind = HTJ2K.includes(compression) ? 'HTJ2K' : `method ${compression}`;
  throw new InputError(
    `${name} is compressed by ${kind}, which Relievo cannot read. Save it with ZIP, PIZ or DWAA.`,
  );
}

/** Each block at full resolution, with its place in the data window. The offset table lists those first. */
function* blocksOf(
  file: Buffer,
  part: Part,
  isMultiPart: boolean,
): Generator<{ box: Box; data: Buffer }, void> {
  const { dataWindow, tile } = part;
  const { width, height } = tile ?? { width: dataWindow.width, height: COMPRESSIONS[part.compression].lines };
  if (!isUsableSize(dataWindow.width, dataWindow.height) || width < 1 || height < 1)
    throw new DamagedError('its data window or its tiles are of an impossible size');
  const table = new Cursor(file, part.tableAt);
  for (let top = 0; top < dataWindow.height; top += height) {
    for (let left = 0; left < dataWindow.width; left += width) {
      const chunk = new Cursor(file, table.long() + (isMultiPart ? 4 : 0));
      const place = tile ? [left / width, top / height, 0, 0] : [dataWindow.top + top];
      if (place.some((value) => value !== chunk.int()))
        throw new DamagedError('a block of its pixels is missing');
      const size = {
        width: Math.min(width, dataWindow.width - left),
        height: Math.min(height, dataWindow.height - top),
      };
      yield { box: { left, top, ...size }, data: chunk.take(chunk.int()) };
    }
  }
}

function paste(
  samples: Float32Array,
  { left, top, width, height }: Box,
  plane: Float32Array,
  size: Size,
): void {
  const from = Math.max(0, -left);
  const to = Math.min(width, size.width - left);
  for (let y = Math.max(0, -top); y < Math.min(height, size.height - top) && from < to; y++)
    plane.set(samples.subarray(y * width + from, y * width + to), (top + y) * size.width + left + from);
}

function readPart(
  file: Buffer,
  part: Part,
  isMultiPart: boolean,
  wanted: readonly number[],
  display: Box,
): Float32Array[] {
  const planes = wanted.map(() => new Float32Array(display.width * display.height));
  for (const { box, data } of blocksOf(file, part, isMultiPart)) {
    const block = { width: box.width, height: box.height, channels: part.channels };
    const length = rawLength(block);
    if (length > Math.min(MOST_BLOCK_BYTES, MOST_COMPRESSION * data.length))
      throw new DamagedError(`a block of ${data.length} bytes would unpack to ${length}`);
    // A block that compression would have made larger is stored as it is.
    const decompress = data.length === length ? readLines : COMPRESSIONS[part.compression].decompress;
    const left = part.dataWindow.left + box.left - display.left;
    const top = part.dataWindow.top + box.top - display.top;
    decompress(data, block, wanted).forEach((samples, at) =>
      paste(samples, { ...box, left, top }, planes[at], display),
    );
  }
  return planes;
}

function naming<Result>(name: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof DamagedError)) throw error;
    throw new DamagedError(`${name} is not a whole EXR file: ${error.message}. Render or copy it again.`);
  }
}

export function parseExr(file: Buffer, name: string): ExrFile {
  const { parts, isMultiPart } = naming(name, () => readParts(file));
  const [{ displayWindow, attributes }] = parts;
  checkPictureSize(name, displayWindow);
  const places = new Map<string, { part: Part; index: number }>();
  for (const part of parts) {
    for (const [index, channel] of part.channels.entries()) {
      const isBare = !channel.name.includes('.') || places.has(channel.name);
      places.set(parts.length > 1 && isBare ? `${part.name}.${channel.name}` : channel.name, { part, index });
    }
  }
  function read(channels: readonly string[]): Float32Array[] {
    const wanted = channels.map((channel) => {
      const place = places.get(channel);
      if (place) return place;
      throw new InputError(`${name} has no channel ${channel}. It has ${[...places.keys()].join(', ')}.`);
    });
    const planes: Float32Array[] = [];
    for (const part of new Set(wanted.map((place) => place.part))) {
      refuseUnsupported(part, name);
      const own = [...wanted.entries()].filter(([, place]) => place.part === part);
      const indices = own.map(([, { index }]) => index);
      naming(name, () => readPart(file, part, isMultiPart, indices, displayWindow)).forEach(
        (plane, at) => (planes[own[at][0]] = plane),
      );
    }
    return planes;
  }
  const { width, height } = displayWindow;
  return {
    name,
    width,
    height,
    channels: [...places.keys()],
    attributes,
    read,
    mayMixLayers: parts.some(
      (part) =>
        COMPRESSIONS.at(part.compression)?.decompress === decompressDwa && mayMixLayers(part.channels),
    ),
  };
}

export async function openExr(path: string): Promise<ExrFile> {
  return parseExr(await readFile(path), basename(path));
}
