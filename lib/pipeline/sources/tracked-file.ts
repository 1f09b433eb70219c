import { open } from 'node:fs/promises';
import { DamagedError } from '../../errors';
import { trackedOfText, type TrackedRun, type TrackedText, type TrackStore } from '../../project/tracks';

/** A project's tracked masks as they stood at one moment, in a file that an export reads a shot at a time. */
export interface TrackedFile {
  /** All that was stored, though the file may hold only the frames that are needed. */
  readonly runs: readonly TrackedRun[];
  /** Where each part of a run lies in it, as JSON. */
  readonly pages: readonly (TrackedRun & { readonly offset: number; readonly length: number })[];
}

/** `read` gives one page's masks. */
export async function writeTrackedPages(
  path: string,
  wanted: readonly TrackedRun[],
  read: (page: TrackedRun) => Promise<readonly TrackedText[]>,
): Promise<TrackedFile['pages']> {
  const file = await open(path, 'w');
  const pages = [];
  try {
    let offset = 0;
    for (const page of wanted) {
      const bytes = Buffer.from(JSON.stringify(await read(page)));
      await file.writeFile(bytes);
      pages.push({ ...page, offset, length: bytes.length });
      offset += bytes.length;
    }
    await file.sync();
  } finally {
    await file.close();
  }
  return pages;
}

export function trackStoreIn(path: string, { runs, pages }: TrackedFile): TrackStore {
  async function readPage({ offset, length }: TrackedFile['pages'][number]): Promise<TrackedText[]> {
    try {
      const file = await open(path);
      const { buffer } = await file.read(Buffer.alloc(length), 0, length, offset).finally(() => file.close());
      return JSON.parse(buffer.toString()) as TrackedText[];
    } catch (error) {
      throw new DamagedError(
        "This export's copy of the tracked masks is missing or damaged. Start it again.",
        { cause: error },
      );
    }
  }
  return {
    runs,
    async read({ span, first, last }) {
      const texts = await Promise.all(
        pages.filter((page) => page.span === span && page.first <= last && page.last >= first).map(readPage),
      );
      return texts
        .flat()
        .filter(({ frame }) => frame >= first && frame <= last)
        .map(trackedOfText);
    },
  };
}
