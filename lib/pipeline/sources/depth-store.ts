import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { decodeStoredDepth, encodeStoredDepth } from '../../codec/stored-depth';
import type { DepthMap } from '../../depth/pixels';
import { DamagedError, InputError } from '../../errors';
import { Frame, using } from '../../image/frame';
import { FrameSource, NoSuchFrameError, type StreamSupply } from '../../media/frame-source';
import { openDepthFootage, type DepthFootage } from '../../media/node/depth-footage';
import { taking } from '../../media/node/footage';
import { writeWholeFile } from '../../media/node/whole-output';
import type { ImportedDepth } from '../../project/document';
import { isDraft } from '../drafts/plan';
import { withProgress, type JobContext } from '../job-context';
import { depthSupply, plainReading } from './depth-levels';

/** Within a depth's folder. */
export const DEPTH_ORIGINALS = 'original';
const MAPS_FOLDER = 'maps';
/** Some file systems hold no more than 65,534 files in a folder. */
const MAPS_A_FOLDER = 1000;

/** A folder that holds one depth video or picture, or frames. */
export async function openDepthOriginals(
  folder: string,
  name: string,
  channel?: string,
): Promise<DepthFootage> {
  const files = await readdir(folder).catch(() => []);
  if (files.length === 0)
    throw new InputError(`The files of the depth ${name} are missing. Import it again.`);
  return { ...(await openDepthFootage(files.length === 1 ? join(folder, files[0]) : folder, channel)), name };
}

export function storedMapPath(home: string, index: number): string {
  return join(home, MAPS_FOLDER, String(Math.floor(index / MAPS_A_FOLDER)), `${index}.rlm`);
}

export async function readStoredMap(home: string, index: number, name: string): Promise<Frame> {
  return decodeStoredDepth(await readFile(storedMapPath(home, index)), name);
}

/** A map is there whole or not at all. */
export async function writeStoredMap(home: string, index: number, map: Frame | DepthMap): Promise<void> {
  const bytes = await (map instanceof Frame
    ? encodeStoredDepth(map)
    : using(Frame.copyOf('gray16le', map, map.data), encodeStoredDepth));
  await writeWholeFile(storedMapPath(home, index), (scratch) => writeFile(scratch, bytes));
}

/**
 * One of a project's depths, in the folder `home`: a file for each map, at its own resolution and precision. The preview,
 * exports and a farm all read these. A map that is not there, as in a project from before they were kept, is worked out from the originals.
 */
export class DepthStore {
  readonly name: string;
  readonly frameCount: number;
  private originals?: Promise<FrameSource>;

  constructor(
    private readonly home: string,
    private readonly depth: Omit<ImportedDepth, 'id'>,
  ) {
    this.name = depth.name;
    this.frameCount = depth.last - depth.first + 1;
  }

  readonly frameAt = async (index: number): Promise<Frame> => {
    try {
      return await readStoredMap(this.home, index, this.name);
    } catch (error) {
      if (!(error instanceof DamagedError) && (error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
    if (isDraft(this.home))
      throw new InputError(
        `${this.name} has no depth for frame ${this.depth.first + index}. Let its draft finish in the editor, or draft that shot again.`,
      );
    this.originals ??= this.openOriginals().then((supply) => new FrameSource(supply));
    return (await this.originals).frameAt(index);
  };

  /** Writes `count` maps from `from` on. */
  async write(from: number, count: number, context: JobContext): Promise<void> {
    const wanted = Math.min(count, this.frameCount - from);
    let index = from;
    for await (const { content } of withProgress(
      taking(wanted, (await this.openOriginals()).frames(from)),
      wanted,
      context,
    )) {
      await writeStoredMap(this.home, index++, content);
    }
    if (index < from + wanted) throw new NoSuchFrameError(this.name, index);
  }

  async close(): Promise<void> {
    await this.originals?.then(
      (source) => source.close(),
      () => undefined,
    );
  }

  private async openOriginals(): Promise<StreamSupply> {
    const { near, reading } = this.depth;
    const originals = await openDepthOriginals(join(this.home, DEPTH_ORIGINALS), this.name, reading?.channel);
    return depthSupply(originals, reading ?? (await plainReading(originals, near)), this.frameCount);
  }
}
