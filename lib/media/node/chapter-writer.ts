import { open, type FileHandle } from 'node:fs/promises';
import type { Chapter } from './chapter-reader';

// node-av cannot give a muxer chapters. So the muxer is given a long comment, and the chapters take its place afterwards.

export const MOST_CHAPTERS = 255;
const MOST_TITLE_BYTES = 200;
/** Enough for either container's wrapping of one chapter. */
const WRAPPING_BYTES = 160;

function titleOf({ title }: Chapter): Buffer {
  const bytes = Buffer.alloc(MOST_TITLE_BYTES);
  // It writes no part of a character.
  return bytes.subarray(0, bytes.write(title));
}

export function commentFor(chapters: readonly Chapter[], muxer: string): string {
  const wrapping = muxer === 'matroska' ? WRAPPING_BYTES : 9;
  return '#'.repeat(
    chapters.reduce((sum, chapter) => sum + wrapping + titleOf(chapter).length, WRAPPING_BYTES),
  );
}

function bigEndian(value: number, length: number): Buffer {
  return Buffer.from(
    Math.round(value)
      .toString(16)
      .padStart(2 * length, '0'),
    'hex',
  );
}

async function readAt(file: FileHandle, from: number, length: number): Promise<Buffer> {
  return (await file.read(Buffer.alloc(length), 0, length, from)).buffer;
}

/** Where the content of the first box of a type lies, from `from` on. */
async function findBox(
  file: FileHandle,
  type: string,
  from: number,
): Promise<{ start: number; length: number }> {
  const header = await readAt(file, from, 8);
  const size = header.readUInt32BE();
  if (size < 8) throw new Error(`Could not add the chapters: the file has no ${type} box.`);
  return header.toString('latin1', 4) === type
    ? { start: from + 8, length: size - 8 }
    : findBox(file, type, from + size);
}

/** Nero's `chpl` box, in place of the movie's user data. */
async function writeToMp4(file: FileHandle, chapters: readonly Chapter[]): Promise<void> {
  const box = (type: string, content: Buffer): Buffer =>
    Buffer.concat([bigEndian(8 + content.length, 4), Buffer.from(type), content]);
  const { start, length } = await findBox(file, 'udta', (await findBox(file, 'moov', 0)).start);
  const entries = chapters.flatMap((chapter) => [
    bigEndian(chapter.start * 1e7, 8),
    Buffer.of(titleOf(chapter).length),
    titleOf(chapter),
  ]);
  const list = box('chpl', Buffer.concat([Buffer.of(1, 0, 0, 0, 0, 0, 0, 0, chapters.length), ...entries]));
  await file.write(
    Buffer.concat([list, box('free', Buffer.alloc(length - list.length - 8))]),
    0,
    length,
    start,
  );
}

// prettier-ignore
const IDS = { seek: '53ab84', tags: '1254c367', chapters: '1043a770', edition: '45b9', atom: 'b6', uid: '73c4', start: '91', end: '92', display: '80', title: '85', void: 'ec' };
/** Fonts and the like are never written, so the elements before the first cluster are small. */
const HEAD_BYTES = 1 << 20;

function element(id: string, ...parts: Buffer[]): Buffer {
  const content = Buffer.concat(parts);
  return Buffer.concat([Buffer.from(`${id}01`, 'hex'), bigEndian(content.length, 7), content]);
}

/** A Chapters element in place of the Tags, whose entry in the seek head it takes over. */
async function writeToMatroska(file: FileHandle, chapters: readonly Chapter[]): Promise<void> {
  const head = await readAt(file, 0, HEAD_BYTES);
  const entry = head.indexOf(IDS.seek + IDS.tags, 0, 'hex') + 3;
  const start = head.lastIndexOf(IDS.tags, head.indexOf(commentFor(chapters, 'matroska')), 'hex');
  const sizeBytes = Math.clz32(head[start + 4]) - 23;
  const size =
    parseInt(head.toString('hex', start + 5, start + 4 + sizeBytes) || '0', 16) +
    (head[start + 4] & (255 >> sizeBytes)) * 256 ** (sizeBytes - 1);
  const atoms = chapters.map((chapter, at) =>
    element(
      IDS.atom,
      element(IDS.uid, bigEndian(at + 1, 8)),
      element(IDS.start, bigEndian(chapter.start * 1e9, 8)),
      element(IDS.end, bigEndian(chapter.end * 1e9, 8)),
      element(IDS.display, element(IDS.title, titleOf(chapter))),
    ),
  );
  const list = element(IDS.chapters, element(IDS.edition, ...atoms));
  const room = 4 + sizeBytes + size;
  await file.write(
    Buffer.concat([list, element(IDS.void, Buffer.alloc(room - list.length - 9))]),
    0,
    room,
    start,
  );
  await file.write(Buffer.from(IDS.chapters, 'hex'), 0, 4, entry);
}

/** For a finished file that was given `commentFor` these chapters. */
export async function writeChapters(
  path: string,
  muxer: string,
  chapters: readonly Chapter[],
): Promise<void> {
  const file = await open(path, 'r+');
  await (muxer === 'matroska' ? writeToMatroska : writeToMp4)(file, chapters).finally(() => file.close());
}
