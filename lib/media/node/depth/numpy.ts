// Depth in .npy files, and in .npz files, which are ZIPs of them. One map is held at a time, however many there are.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Readable } from 'node:stream';
import { DamagedError, InputError, messageOf } from '../../../errors';
import { zipEntries } from '../zip';
import { chosenAmong, depthInColours } from './colours';
import { ChannelError, type DepthFrame, type DepthRun } from './frame';
import { framesOfArray, holdsObjects, readNumpyHeader, type NumpyHeader } from './numpy-header';

export const NPZ_SIGNATURE = 'PK\x03\x04';
const MOST_ARRAYS = 1000;
/** Arrays with a shorter side are matrices of a camera, or the like. */
const LEAST_SIDE = 5;
const DEPTH_NAMES = [/^(depth|disparit|disp$)/i, /depth|disp|pred/i];

/** Reads a stream in pieces of any length. */
class Pieces {
  private readonly chunks: AsyncIterator<Buffer>;
  private waiting: Buffer = Buffer.alloc(0);

  constructor(
    private readonly stream: Readable,
    private readonly name: string,
  ) {
    this.chunks = stream[Symbol.asyncIterator]();
  }

  readonly take = async (length: number): Promise<Buffer> => {
    // Memory is taken only for bytes that are really there.
    const pieces: Buffer[] = [];
    await this.pass(length, (piece) => pieces.push(piece));
    return Buffer.concat(pieces);
  };

  async pass(length: number, onPiece?: (piece: Buffer) => void): Promise<void> {
    for (let left = length; left > 0;) {
      if (this.waiting.length === 0) {
        const next = await this.chunks.next();
        if (next.done) throw new DamagedError(`${this.name} is cut short. Copy it again.`);
        this.waiting = next.value;
      }
      const piece = this.waiting.subarray(0, left);
      this.waiting = this.waiting.subarray(piece.length);
      left -= piece.length;
      onPiece?.(piece);
    }
  }

  close(): void {
    this.stream.destroy();
  }
}

interface StoredArray {
  /** Its name in an archive. */
  readonly key?: string;
  readonly bytes: number;
  readonly open: () => Promise<Readable>;
}

/** Each can be opened until the next is asked for. */
async function* arraysIn(path: string, isArchive: boolean): AsyncGenerator<StoredArray, void> {
  if (!isArchive) {
    yield { bytes: (await stat(path)).size, open: () => Promise.resolve(createReadStream(path)) };
    return;
  }
  for await (const [{ fileName, uncompressedSize }, open] of zipEntries(path))
    if (fileName.endsWith('.npy')) yield { key: fileName.slice(0, -4), bytes: uncompressedSize, open };
}

function asInputError(error: unknown, name: string): InputError {
  if (error instanceof InputError) return error;
  return new DamagedError(`${name} is not a whole NumPy file (${messageOf(error)}). Save or copy it again.`);
}

interface ListedArray extends Omit<StoredArray, 'open'> {
  readonly header: NumpyHeader;
}

async function listArrays(path: string, isArchive: boolean): Promise<ListedArray[]> {
  const name = basename(path);
  const arrays: ListedArray[] = [];
  try {
    for await (const { open, ...array } of arraysIn(path, isArchive)) {
      if (arrays.length === MOST_ARRAYS)
        throw new InputError(`${name} holds over ${MOST_ARRAYS} arrays. Stack its maps into one.`);
      const pieces = new Pieces(await open(), name);
      arrays.push({
        ...array,
        header: await readNumpyHeader(pieces.take, name).finally(() => pieces.close()),
      });
    }
  } catch (error) {
    throw asInputError(error, name);
  }
  return arrays;
}

/** The only array of pictures, or the only one of them that is named for depth. */
function depthAmong(arrays: readonly ListedArray[], name: string): ListedArray {
  const pictures = arrays.filter(
    ({ header }) => header.shape.filter((side) => side >= LEAST_SIDE).length >= 2,
  );
  const named = DEPTH_NAMES.map((pattern) => pictures.filter(({ key = '' }) => pattern.test(key)));
  const pickles =
    pictures.length === 0 ? arrays.filter(({ header }) => holdsObjects(header)).slice(0, 1) : [];
  const [only] = [arrays, pictures, ...named, pickles].find(({ length }) => length === 1) ?? [];
  if (only) return only;
  if (pictures.length === 0)
    throw new InputError(`${name} holds no NumPy array of pictures. Choose a file with depth maps.`);
  throw new ChannelError(
    `${name} holds several arrays.`,
    pictures.flatMap(({ key }) => key ?? []),
  );
}

/** In an archive, `chosen` names the array. */
export async function openNumpy(path: string, isArchive: boolean, chosen?: string): Promise<DepthRun> {
  const name = basename(path);
  const arrays = await listArrays(path, isArchive);
  const keys = arrays.flatMap(({ key }) => key ?? []);
  const { key, bytes, header } =
    isArchive && chosen !== undefined
      ? arrays[keys.indexOf(chosenAmong(keys, chosen, name))]
      : depthAmong(arrays, name);
  const { frameCount, frameBytes, coloursIn } = framesOfArray(header, name);
  if (header.length + frameCount * frameBytes > bytes)
    throw new DamagedError(
      `${name} is cut short: it has too few values for (${header.shape.join(', ')}). Copy it again.`,
    );

  function mapIn(values: Buffer): DepthFrame {
    const frame = depthInColours(name, coloursIn(values), isArchive ? undefined : chosen);
    return isArchive ? { ...frame, channel: key, channels: keys } : frame;
  }

  async function* framesAt(indices: Iterable<number>): AsyncGenerator<DepthFrame, void> {
    let pieces: Pieces | undefined;
    try {
      for await (const array of arraysIn(path, isArchive)) {
        if (array.key !== key) continue;
        pieces = new Pieces(await array.open(), name);
        let reached = 0;
        for (const index of indices) {
          const start = header.length + index * frameBytes;
          await pieces.pass(start - reached);
          reached = start + frameBytes;
          yield mapIn(await pieces.take(frameBytes));
        }
        return;
      }
    } catch (error) {
      throw asInputError(error, name);
    } finally {
      pieces?.close();
    }
  }

  const frames = (from = 0): AsyncIterable<DepthFrame> =>
    framesAt(Array.from({ length: Math.max(0, frameCount - from) }, (_, at) => from + at));
  return { frameCount, frames, framesAt };
}
