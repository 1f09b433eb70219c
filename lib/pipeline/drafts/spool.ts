import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { remove } from '../../media/node/file-system';

/** A stack that keeps its first `room` items in memory, and any more as files in `folder`. */
export class Spool<Item> {
  private readonly held: Item[] = [];
  private written = 0;

  constructor(
    private readonly folder: string,
    private readonly room: number,
  ) {}

  async push(item: Item): Promise<void> {
    if (this.held.length < this.room) this.held.push(item);
    else await writeFile(this.pathOf(this.written++), serialize(item));
  }

  async pop(): Promise<Item | undefined> {
    if (this.written === 0) return this.held.pop();
    const path = this.pathOf(--this.written);
    const item = deserialize(await readFile(path)) as Item;
    await remove(path);
    return item;
  }

  private pathOf(index: number): string {
    return join(this.folder, `spool-${index}`);
  }
}
