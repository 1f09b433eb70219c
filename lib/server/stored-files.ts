import { readdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { makeFolder, move, remove, syncFolder, syncTree } from '../media/node/file-system';
import { discardWork } from '../pipeline/export/work-folder';
import { newId } from '../project/document';
import { idSchema } from '../project/schema';
import type { DataFolder } from './data-folder';
import type { Database } from './database';

const ownerSchema = z.union([
  z.object({ kind: z.enum(['project', 'study']), id: idSchema }),
  z.object({
    kind: z.literal('export'),
    id: idSchema,
    projectId: idSchema,
    extension: z.string().regex(/^\.\w+$/),
  }),
]);

/** A row of the database that has files. */
export type Owner = z.infer<typeof ownerSchema>;

/** Gives a finished folder its lasting name, once all of it would outlast a power cut. */
export async function moveIntoPlace(from: string, to: string): Promise<void> {
  await syncTree(from);
  await makeFolder(dirname(to));
  await move(from, to);
  await syncFolder(dirname(to));
  await syncFolder(dirname(dirname(to)));
}

/**
 * Keeps files in step with their rows. Files are in place before their row is made, and go only once the database
 * says that it has no such row. So a crash can leave files without a row, but never a row without files.
 *
 * A note in `pending/` names the files of each change under way, and the next server clears those up. Files that no
 * note names are left alone: the database may have been lost or restored, and they may be the only copy of the footage.
 */
export class StoredFiles {
  constructor(
    private readonly database: Database,
    private readonly folder: DataFolder,
  ) {}

  /** Runs `work`, which makes or deletes the owner's row. If there is then no row, the files go. */
  async change<Result>(owner: Owner, work: () => Promise<Result>): Promise<Result> {
    const note = join(this.folder.pending, `${newId()}.json`);
    // Deleting must work on a full disk, and a missing note costs only some room after a crash.
    await makeFolder(this.folder.pending)
      .then(() => writeFile(note, JSON.stringify(owner)))
      .catch(() => undefined);
    try {
      return await work();
    } finally {
      await this.settle(note, owner);
    }
  }

  /** For a server that is starting. */
  async settleAll(): Promise<void> {
    for (const name of await readdir(this.folder.pending).catch(() => [])) {
      const note = join(this.folder.pending, name);
      // A note that was cut short is of a change that never began.
      const owner = await readFile(note, 'utf8')
        .then((text) => ownerSchema.parse(JSON.parse(text)))
        .catch(() => undefined);
      await this.settle(note, owner);
    }
  }

  async removeUnlessOwned(owner: Owner): Promise<void> {
    if (await this.exists(owner)) return;
    if (owner.kind === 'export') {
      const path = this.folder.exportFile(owner.projectId, owner.id, owner.extension);
      await discardWork(path);
      await remove(path);
      await remove(this.folder.trackedFile(owner.projectId, owner.id));
    } else {
      await remove(this.folder[owner.kind](owner.id));
    }
  }

  private async settle(note: string, owner?: Owner): Promise<void> {
    try {
      if (owner) await this.removeUnlessOwned(owner);
      await remove(note);
    } catch {
      // Another program has a file open. The note stays, and the next server tries again.
    }
  }

  private async exists({ kind, id }: Owner): Promise<boolean> {
    const { project, study, queuedExport, export: finishedExport } = this.database;
    const filter = { where: { id } };
    if (kind === 'project') return (await project.count(filter)) > 0;
    if (kind === 'study') return (await study.count(filter)) > 0;
    // In this order, an export that finishes between the two questions is still found.
    return (await queuedExport.count(filter)) > 0 || (await finishedExport.count(filter)) > 0;
  }
}
