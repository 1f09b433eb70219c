import { open } from 'node:fs/promises';

const IDS = {
  segment: 0x18538067,
  tracks: 0x1654ae6b,
  trackEntry: 0xae,
  video: 0xe0,
  displayWidth: 0x54b0,
  displayHeight: 0x54ba,
};
/** DisplayUnit, one byte long, with the value 4. */
const UNKNOWN_UNIT = [0x54, 0xb2, 0x81, 4];
const VOID = 0xec;
/** The picture's track is the first, and nothing large comes before it. */
const HEAD_BYTES = 1 << 16;

interface Element {
  readonly start: number;
  readonly content: number;
  readonly end: number;
}

/** RFC 8794: an id and a size each tell their own length by their leading zeros. */
function findElement(head: Buffer, id: number, { content: from, end: to }: Element): Element {
  const lengthAt = (at: number): number => Math.clz32(head[at]) - 23;
  for (let start = from; start < Math.min(to, head.length);) {
    const sizeAt = start + lengthAt(start);
    const content = sizeAt + lengthAt(sizeAt);
    const topByte = head[sizeAt] & (0xff >> lengthAt(sizeAt));
    const end =
      content + head.subarray(sizeAt + 1, content).reduce((size, byte) => size * 256 + byte, topByte);
    if (head.readUIntBE(start, sizeAt - start) === id) return { start, content, end };
    start = end;
  }
  throw new Error(`Could not set the display size: the file has no element ${id.toString(16)}.`);
}

/**
 * Replaces the display size of a finished file by "unknown", so that players go by the video's own square pixels.
 * FFmpeg's muxer always halves that size for a stereo track, and no one value suits every player of squeezed eyes:
 * docs/command-line.md has the table. The file must have been written without checksums.
 */
export async function clearDisplaySize(path: string): Promise<void> {
  const file = await open(path, 'r+');
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
    const head = buffer.subarray(0, bytesRead);
    let video: Element = { start: 0, content: 0, end: head.length };
    for (const id of [IDS.segment, IDS.tracks, IDS.trackEntry, IDS.video])
      video = findElement(head, id, video);
    const width = findElement(head, IDS.displayWidth, video);
    const height = findElement(head, IDS.displayHeight, video);
    if (height.start !== width.end) throw new Error('Could not set the display size: it is in two places.');
    const replacement = Buffer.alloc(height.end - width.start);
    const voidLength = replacement.length - UNKNOWN_UNIT.length - 2;
    replacement.set([...UNKNOWN_UNIT, VOID, 0x80 | voidLength]);
    await file.write(replacement, 0, replacement.length, width.start);
  } finally {
    await file.close();
  }
}
