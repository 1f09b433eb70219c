import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../errors';
import type { ProjectRecipe } from '../pipeline/sources/source-recipe';
import type { ProjectSummary, SaveReply, StoredProject } from '../project/api';
import { Assets } from '../project/assets';
import { maskIdsOf, type Project } from '../project/document';
import { bytesToBase64 } from '../project/mask-library';
import { checkedMask, openProject } from '../project/open';
import { idSchema, maskTextsSchema, trackedTextsSchema } from '../project/schema';
import { spansIn, trackedText } from '../project/tracks';
import { DEPTHS_FOLDER, type DataFolder } from './data-folder';
import type { Database } from './database';
import { NotFoundError } from './errors';
import type { Prisma, Project as ProjectRow, TrackedMask } from './generated/client';
import { parseRequest } from './requests';

const saveSchema = z.object({
  project: z.unknown(),
  masks: maskTextsSchema,
  tracked: trackedTextsSchema,
  baseRevision: z.int(),
  savedBy: idSchema,
});

export type Snapshot = Pick<StoredProject, 'project' | 'masks' | 'tracked' | 'camera'>;

function missingProject(id: string): NotFoundError {
  return new NotFoundError(`There is no project ${id}. It may have been deleted.`);
}

/** Adds tracked frames, and drops the spans that a project no longer has. */
async function keepTracks(
  { trackedMask }: Prisma.TransactionClient,
  projectId: string,
  project: Project,
  added: readonly TrackedMask[],
): Promise<void> {
  const wanted = new Set(spansIn(project).map(({ id }) => id));
  for (const { span } of await trackedMask.groupBy({ by: 'span', where: { projectId } })) {
    const replaced = added.filter((row) => row.span === span).map(({ frame }) => frame);
    if (!wanted.has(span)) await trackedMask.deleteMany({ where: { projectId, span } });
    else if (replaced.length > 0)
      await trackedMask.deleteMany({ where: { projectId, span, frame: { in: replaced } } });
  }
  await trackedMask.createMany({ data: added.filter(({ span }) => wanted.has(span)) });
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
    if (!row) throw missingProject(id);
    return row;
  }

  async document(id: string): Promise<Project> {
    return openProject(JSON.parse((await this.row(id)).document));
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

  /** `footage` is the original's path within the project's folder. */
  async create(
    id: string,
    footage: string,
    project: Project,
    { masks, tracks, camera } = new Assets(),
  ): Promise<void> {
    const keyed = Array.from(maskIdsOf(project), (mask) => ({
      id: mask,
      data: new Uint8Array(masks.bytes(mask)),
    }));
    const tracked = tracks
      .keptFor(project)
      .map(({ span, frame, mask, confidence }) => ({ span, frame, confidence, data: new Uint8Array(mask) }));
    await this.database.project.create({
      data: {
        id,
        footage,
        name: project.name,
        document: JSON.stringify(project),
        camera: new Uint8Array(camera.bytes),
        masks: { createMany: { data: keyed } },
        tracked: { createMany: { data: tracked } },
      },
    });
  }

  async load(id: string): Promise<StoredProject> {
    const row = await this.database.project.findUnique({
      where: { id },
      include: { masks: true, tracked: true },
    });
    if (!row) throw missingProject(id);
    // The document and its masks come from separate queries, and a save between them may have dropped masks.
    if ((await this.database.project.count({ where: { id, revision: row.revision } })) === 0)
      return this.load(id);
    return {
      id,
      project: openProject(JSON.parse(row.document)),
      masks: Object.fromEntries(row.masks.map((mask) => [mask.id, bytesToBase64(mask.data)])),
      tracked: row.tracked.map(({ span, frame, data, confidence }) =>
        trackedText({ span, frame, mask: data, confidence, isFinal: true }),
      ),
      camera: bytesToBase64(row.camera),
      revision: row.revision,
      savedBy: row.savedBy,
    };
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

    const tracked = request.tracked.map(({ span, frame, mask, confidence }) => ({
      projectId: id,
      span,
      frame,
      confidence,
      data: checkedMask(`${frame} of ${span}`, mask, footage),
    }));

    return this.database.$transaction(async (database): Promise<SaveReply> => {
      const stored = await database.project.findUnique({
        where: { id },
        include: { masks: { select: { id: true } } },
      });
      if (!stored) throw missingProject(id);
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
      await keepTracks(database, id, project, tracked);
      // Tracked frames alone are no edit, and must not put another tab in conflict.
      if (stored.document === JSON.stringify(project)) return { outcome: 'saved', revision: stored.revision };
      const revision = stored.revision + 1;
      await database.project.update({
        where: { id },
        data: { name: project.name, document: JSON.stringify(project), revision, savedBy: request.savedBy },
      });
      return { outcome: 'saved', revision };
    });
  }

  async deleteRows(id: string): Promise<void> {
    await this.database.project.deleteMany({ where: { id } });
  }

  async originalPath(id: string): Promise<string> {
    return join(this.folder.project(id), (await this.row(id)).footage);
  }

  /** The project as it stands now, over its original footage. */
  async recipe(id: string, snapshot?: Snapshot): Promise<ProjectRecipe> {
    const { project, masks, tracked, camera } = snapshot ?? (await this.load(id));
    return {
      kind: 'project',
      project: openProject(project),
      masks,
      tracked,
      camera,
      path: await this.originalPath(id),
      depthsFolder: join(this.folder.project(id), DEPTHS_FOLDER),
    };
  }
}
