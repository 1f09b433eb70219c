import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Size } from '../../image/geometry';
import type { VideoPacket } from '../../media/node/video-encoder';
import { writeWholeFile } from '../../media/node/whole-output';

/** Frames that are coded apart from all others: a closed GOP, or more if the encoder finds a cut in them. */
export interface Segment {
  readonly first: number;
  readonly count: number;
}

/** Each shot is cut into lengths of its own. */
export function planSegments(frameCount: number, length: number, cuts: readonly number[] = []): Segment[] {
  const starts = [0, ...cuts.filter((cut) => cut > 0 && cut < frameCount)];
  return starts.flatMap((start, shot) => {
    const end = starts.at(shot + 1) ?? frameCount;
    return Array.from({ length: Math.ceil((end - start) / length) }, (_, at) => ({
      first: start + at * length,
      count: Math.min(length, end - start - at * length),
    }));
  });
}

export const framesIn = (segments: readonly Segment[]): number =>
  segments.reduce((sum, { count }) => sum + count, 0);

/** Segments that follow each other are made in one pass over the footage, up to `most` at a time. */
export function runsOf(segments: readonly Segment[], most = Infinity): Segment[][] {
  const runs: Segment[][] = [];
  for (const [at, segment] of segments.entries()) {
    const run = runs.at(-1);
    const before = segments[at - 1];
    if (run && run.length < most && before.first + before.count === segment.first) run.push(segment);
    else runs.push([segment]);
  }
  return runs;
}

/** A coded frame, or the bytes of a picture file. Decoding times are worked out when the segments are joined. */
export type Packet = Omit<VideoPacket, 'dts'>;

export interface SegmentIndex {
  readonly packets: { length: number; pts: number; duration: number; isKey: boolean }[];
  readonly notices: readonly string[];
  size?: Size;
  /** In base64. */
  extradata?: string;
}

// A segment's file: its packets, its index as JSON, and the index's length as four bytes, high first.
const nameOf = ({ first }: Segment): string => `${first}.segment`;

/** A file has its name only once it is whole, so the folder itself says what is done. */
export async function missingSegments(folder: string, plan: readonly Segment[]): Promise<Segment[]> {
  const names = new Set(await readdir(folder));
  return plan.filter((segment) => !names.has(nameOf(segment)));
}

/** `takeNotices` is asked once the packets have all come. */
export function writeSegment(
  folder: string,
  segment: Segment,
  packets: AsyncIterable<Packet>,
  takeNotices: () => string[],
): Promise<void> {
  async function write(scratch: string): Promise<void> {
    const file = await open(scratch, 'w');
    try {
      const index: Omit<SegmentIndex, 'notices'> = { packets: [] };
      for await (const { data, pts, duration, isKey, size, extradata } of packets) {
        await file.appendFile(data);
        index.packets.push({ length: data.length, pts, duration, isKey });
        index.size ??= size;
        index.extradata ??= extradata && Buffer.from(extradata).toString('base64');
      }
      const ending = Buffer.from(`${JSON.stringify({ ...index, notices: takeNotices() })}    `);
      ending.writeUInt32BE(ending.length - 4, ending.length - 4);
      await file.appendFile(ending);
    } finally {
      await file.close();
    }
  }
  // A folder that has gone means that the export was cancelled.
  return writeWholeFile(join(folder, nameOf(segment)), write, { makesFolder: false });
}

/** Yields the index, and a way to read any part of the file, for each segment in turn. */
export async function* readSegments(
  folder: string,
  plan: readonly Segment[],
): AsyncGenerator<{ index: SegmentIndex; read: (from: number, length: number) => Promise<Buffer> }, void> {
  for (const segment of plan) {
    const file = await open(join(folder, nameOf(segment)));
    try {
      const read = async (from: number, length: number): Promise<Buffer> =>
        (await file.read(Buffer.alloc(length), 0, length, from)).buffer;
      const end = (await file.stat()).size - 4;
      const length = (await read(end, 4)).readUInt32BE();
      yield { index: JSON.parse((await read(end - length, length)).toString()) as SegmentIndex, read };
    } finally {
      await file.close();
    }
  }
}
