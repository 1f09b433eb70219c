import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import yauzl, { type Entry, type Options, type ZipFile as ZipReader } from 'yauzl';
import { ZipFile } from 'yazl';

/** Stores files as they are made, holding one at a time. They are not compressed again. */
export async function writeZip(
  path: string,
  files: AsyncIterable<[name: string, bytes: Uint8Array]>,
): Promise<void> {
  const zip = new ZipFile();
  async function addAll(): Promise<void> {
    try {
      for await (const [name, bytes] of files) {
        const content = Readable.from([bytes]);
        zip.addReadStream(content, name, { compress: false });
        await Promise.race([once(content, 'end'), written]);
      }
    } finally {
      zip.end();
    }
  }
  const written = pipeline(zip.outputStream, createWriteStream(path));
  // The file must be closed before a failure is passed on, or clearing it away could come first.
  await addAll().finally(() => written);
}

/** An entry can be opened until the next is asked for. One whose name leads out of its folder, or whose size is untrue, is an error. */
export async function* zipEntries(
  path: string,
): AsyncGenerator<[entry: Entry, open: () => Promise<Readable>], void> {
  const zip = await promisify<string, Options, ZipReader>(yauzl.open)(path, {
    lazyEntries: true,
    autoClose: false,
  });
  const open = promisify<Entry, Readable>(zip.openReadStream.bind(zip));
  try {
    for (let index = 0; index < zip.entryCount; index++) {
      const next = once(zip, 'entry');
      zip.readEntry();
      const [entry] = (await next) as [Entry];
      yield [entry, () => open(entry)];
    }
  } finally {
    zip.close();
  }
}

export async function readZip(
  path: string,
  visit: (entry: Entry, open: () => Promise<Readable>) => Promise<void>,
): Promise<void> {
  for await (const [entry, open] of zipEntries(path)) await visit(entry, open);
}
