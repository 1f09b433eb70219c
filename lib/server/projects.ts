import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { decodeMask } from '../codec/stored-mask';
import { DamagedError, InputError, messageOf } from '../errors';
import { describeSize, isSameSize, type Size } from '../image/geometry';
import { openFootage } from '../media/node/open-footage';
import { projectSource } from '../pipeline/project-source';
import type { Source } from '../pipeline/source';
import type { ProjectSummary, SaveReply, StoredProject } from '../project/api';
import { maskIdsOf, type Project } from '../project/document';
import { base64ToBytes, bytesToBase64, MaskLibrary } from '../project/mask-library';
import { openProject } from '../project/open';
import { idSchema } from '../project/schema';
import type { DataFolder } from './data-folder';
import type { Database } from './database';
import { NotFoundError } from './errors';
import type { Project as ProjectRow } from './generated/client';
import { parseRequest } from './requests';

const saveSchema = z.object({
  project: z.unknown(),
  masks: z.record(idSchema, z.base64()),
  baseRevision: z.int(),
  savedBy: idSchema,
});

function checkedMask(id: string, text: string, size: Size): Uint8Array<ArrayBuffer> {
  const bytes = base64ToBytes(text);
  try {
    const mask = decodeMask(bytes);
    if (!isSameSize(mask, size))
      throw new DamagedError(`it is ${describeSize(mask)}, but the footage is ${describeSize(size)}`);
  } catch (error) {
    throw new DamagedError(`Mask ${id} cannot be saved: ${messageOf(error)}.`);
  }
  return bytes;
}

/** Project documents and their masks. */
export class Projects {
  constructor(
    private readonly database: Database,
    private readonly folder: DataFolder,
  ) {}

  async list(): Promise<ProjectSummary[]> {
    const rows = await this.database.project.findMany({ orderBy: { updatedAt: 'desc' } });
    // Not validated, so that one project which will not open does not hide the rest.
    return rows.map(({ id, name, document, updatedAt }) => {
      const { footage, shots } = JSON.parse(document) as Project;
      return {
        id,
        name,
        footage,
        regionCount: shots.flatMap(({ regions }) => regions).length,
        updatedAt: updatedAt.toISOString(),
      };
    });
  }

  async row(id: string): Promise<ProjectRow> {
    const row = await this.database.project.findUnique({ where: { id } });
    if (!row) throw new NotFoundError(`There is no project ${id}. It may have been deleted.`);
    return row;
  }

  async findId(idOrName: string): Promise<string> {
    const all = await this.database.project.findMany({ select: { id: true, name: true } });
    const found = all.some(({ id }) => id === idOrName)
      ? [{ id: idOrName }]
      : all.filter(({ name }) => name === idOrName);
    if (found.length === 1) return found[0].id;
    if (found.length > 1) {
      throw new InputError(
        `${found.length} projects are named "${idOrName}". Use an id: ${found.map(({ id }) => id).join(', ')}.`,
      );
    }
    const known =
      all.length > 0
        ? `It holds ${all.map(({ name }) => `"${name}"`).join(', ')}.`
        : 'It holds none; pass --data if they are elsewhere.';
    throw new NotFoundError(`There is no project "${idOrName}" in ${this.folder.root}. ${known}`);
  }

  async create(id: string, footage: string, project: Project, masks = new MaskLibrary()): Promise<void> {
    const data = Array.from(maskIdsOf(project), (mask) => ({
      id: mask,
      data: new Uint8Array(masks.bytes(mask)),
    }));
    await this.database.project.create({
      data: {
        id,
        footage,
        name: project.name,
        document: JSON.stringify(project),
        masks: { createMany: { data } },
      },
    });
  }

  async load(id: string): Promise<StoredProject> {
    const row = await this.database.project.findUnique({ where: { id }, include: { masks: true } });
    const { document, revision, savedBy } = row ?? (await this.row(id));
    const masks = Object.fromEntries(row?.masks.map((mask) => [mask.id, bytesToBase64(mask.data)]) ?? []);
    return { id, project: openProject(JSON.parse(document)), masks, revision, savedBy };
  }

  /** Stores the document and exactly the masks that it names, all or nothing. */
  async save(id: string, body: unknown): Promise<SaveReply> {
    const request = parseRequest(saveSchema, body);
    const project = openProject(request.project);
    const wanted = maskIdsOf(project);
    const { footage } = openProject(JSON.parse((await this.row(id)).document));
    if (JSON.stringify(footage) !== JSON.stringify(project.footage))
      throw new InputError('This save is for other footage than the project has.');
    const sent = new Map(
      Object.entries(request.masks).map(([mask, text]) => [mask, checkedMask(mask, text, footage)]),
    );

    return this.database.$transaction(async (database): Promise<SaveReply> => {
      const stored = await database.project.findUniqueOrThrow({
        where: { id },
        include: { masks: { select: { id: true } } },
      });
      if (stored.revision !== request.baseRevision && stored.savedBy !== request.savedBy)
        return { outcome: 'conflict', revision: stored.revision };
      const held = new Set(stored.masks.map((mask) => mask.id));
      const missing = [...wanted].filter((mask) => !held.has(mask) && !sent.has(mask));
      if (missing.length > 0) return { outcome: 'masksMissing', ids: missing };

      const added = [...sent].filter(([mask]) => wanted.has(mask) && !held.has(mask));
      await database.mask.createMany({
        data: added.map(([mask, data]) => ({ projectId: id, id: mask, data })),
      });
      await database.mask.deleteMany({
        where: { projectId: id, id: { in: [...held].filter((mask) => !wanted.has(mask)) } },
      });
      const revision = stored.revision + 1;
      await database.project.update({
        where: { id },
        data: { name: project.name, document: JSON.stringify(project), revision, savedBy: request.savedBy },
      });
      return { outcome: 'saved', revision };
    });
  }

  async remove(id: string): Promise<void> {
    await this.row(id);
    await this.database.project.delete({ where: { id } });
    await rm(this.folder.project(id), { recursive: true, force: true });
  }

  /** The project as it stands now, over its original footage. */
  async source(id: string): Promise<Source> {
    const { project, masks } = await this.load(id);
    const path = join(this.folder.project(id), (await this.row(id)).footage);
    return projectSource(
      project,
      new MaskLibrary(masks),
      await openFootage(path, project.footage.framesPerSecond),
      [path],
    );
  }
}
