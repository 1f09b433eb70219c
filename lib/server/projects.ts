import { dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../errors';
import { makeFolder, remove } from '../media/node/file-system';
import type { ProjectRecipe } from '../pipeline/sources/project-source';
import { writeTrackedPages, type TrackedFile } from '../pipeline/sources/tracked-file';
import type { LightProject, ProjectSummary, SaveReply, StoredProject } from '../project/api';
import { Assets } from '../project/assets';
import { maskIdsOf, type FrameRange, type Project } from '../project/document';
import { bytesToBase64 } from '../project/mask-library';
import { checkedMask, openProject } from '../project/open';
import { idSchema, maskTextsSchema, trackedTextsSchema } from '../project/schema';
import { pagesOf, type TrackedText } from '../project/tracks';
import { DEPTHS_FOLDER, type DataFolder } from './data-folder';
import type { Database } from './database';
import { NotFoundError } from './errors';
import type { Project as ProjectRow } from './generated/client';
import { parseRequest } from './requests';
import { keepTracks, readTracked, storedRuns, textOfRow, trackedPageSchema } from './tracked-masks';

const saveSchema = z.object({
  project: z.unknown(),
  masks: maskTextsSchema,
  tracked: trackedTextsSchema,
  baseRevision: z.int(),
  savedBy: idSchema,
});

/** One that an earlier release queued has its tracked masks within it. */
export interface Snapshot extends Pick<StoredProject, 'project' | 'masks' | 'tracked' | 'camera'> {
  readonly trackedFile?: TrackedFile;
}

function missingProject(id: string): NotFoundError {
  return new NotFoundError(`There is no project ${id}. It may have been deleted.`);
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
      .unsavedFor(project)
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

  /** With every tracked mask, which for a film is a great many. */
  async load(id: string): Promise<StoredProject> {
    const { stored, tracks } = await this.loadWith(id, () =>
      this.database.trackedMask.findMany({ where: { projectId: id } }),
    );
    return { ...stored, tracked: tracks.map(textOfRow) };
  }

  async loadLight(id: string): Promise<LightProject> {
    const { stored, tracks } = await this.loadWith(id, () => storedRuns(this.database, id));
    return { ...stored, trackedRuns: tracks };
  }

  async tracked(id: string, page: unknown): Promise<TrackedText[]> {
    return readTracked(this.database, id, parseRequest(trackedPageSchema, page));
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

  /**
   * The project as it stands now, for work that later edits must not change. Its tracked masks, or those of `range`, go
   * to a file that is known by `name`. The caller removes that.
   */
  async snapshot(id: string, name: string, range: Partial<FrameRange> = {}): Promise<Snapshot> {
    const { first = 0, last = Infinity } = range;
    const { project, masks, tracked, camera, trackedRuns: runs } = await this.loadLight(id);
    if (runs.length === 0) return { project, masks, tracked, camera };
    const path = this.folder.trackedFile(id, name);
    const wanted = runs.flatMap(pagesOf).filter((page) => page.first <= last && page.last >= first);
    let missing = 0;
    await makeFolder(dirname(path));
    const pages = await writeTrackedPages(path, wanted, async (page) => {
      const texts = await readTracked(this.database, id, page);
      missing += page.last - page.first + 1 - texts.length;
      return texts;
    });
    // A save meanwhile may have dropped a span.
    return missing > 0
      ? this.snapshot(id, name, range)
      : { project, masks, tracked, camera, trackedFile: { runs, pages } };
  }

  /** A snapshot of that `name`, over the original footage. */
  async recipe(
    id: string,
    name: string,
    { project, masks, tracked, camera, trackedFile }: Snapshot,
  ): Promise<ProjectRecipe> {
    return {
      kind: 'project',
      project: openProject(project),
      masks,
      tracked,
      camera,
      trackedFile: trackedFile && { ...trackedFile, path: this.folder.trackedFile(id, name) },
      path: await this.originalPath(id),
      depthsFolder: join(this.folder.project(id), DEPTHS_FOLDER),
    };
  }

  /** Both, for as long as `work` takes. */
  async withRecipe<Result>(
    id: string,
    name: string,
    range: Partial<FrameRange>,
    work: (recipe: ProjectRecipe) => Promise<Result>,
  ): Promise<Result> {
    try {
      return await work(await this.recipe(id, name, await this.snapshot(id, name, range)));
    } finally {
      await remove(this.folder.trackedFile(id, name));
    }
  }

  private async loadWith<Tracks>(
    id: string,
    readTracks: () => Promise<Tracks>,
  ): Promise<{ stored: StoredProject; tracks: Tracks }> {
    const row = await this.database.project.findUnique({ where: { id }, include: { masks: true } });
    if (!row) throw missingProject(id);
    const tracks = await readTracks();
    // The document and its masks come from separate queries, and a save between them may have dropped masks.
    if ((await this.database.project.count({ where: { id, revision: row.revision } })) === 0)
      return this.loadWith(id, readTracks);
    const stored = {
      id,
      project: openProject(JSON.parse(row.document)),
      masks: Object.fromEntries(row.masks.map((mask) => [mask.id, bytesToBase64(mask.data)])),
      tracked: [],
      camera: bytesToBase64(row.camera),
      revision: row.revision,
      savedBy: row.savedBy,
    };
    return { stored, tracks };
  }
}
