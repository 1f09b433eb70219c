import type { Readable } from 'node:stream';
import { InputError } from '../errors';
import { isFile } from '../media/node/file-system';
import type { ExportOptions } from '../settings/export-options';
import { extensionsFor, STEREO_PHOTOS, suggestedName } from '../settings/export-presets';
import type { ExportList, JobStatus, SubtitleTrack } from '../project/api';
import type { Project } from '../project/document';
import { SMOOTH_WIGGLE } from '../stereo/layouts/smooth-wiggle';
import type { DataFolder } from './data-folder';
import type { Database } from './database';
import type { Drafts } from './drafts';
import { NotFoundError } from './errors';
import type { Export } from './generated/client';
import type { ExportQueue } from './export-queue';
import { exportRequest } from './export-request';
import type { Projects } from './projects';
import { parseRequest } from './requests';
import type { StoredFiles } from './stored-files';

export function safeFileName(name: string): string {
  return name.replace(/[\p{Cc}/\\:*?"<>| ]+/gu, ' ').trim();
}

function fileNameOf({ name, footage }: Project, { format, extension }: Export): string {
  const title = safeFileName(name);
  return (
    (STEREO_PHOTOS.includes(extension) && format !== SMOOTH_WIGGLE
      ? title
      : suggestedName(title, format, footage)) + extension
  );
}

/** Files exported from the editor, kept with their project. */
export class Exports {
  constructor(
    private readonly database: Database,
    private readonly folder: DataFolder,
    private readonly projects: Projects,
    private readonly queue: ExportQueue,
    private readonly files: StoredFiles,
    private readonly drafts: Drafts,
  ) {}

  async list(projectId: string): Promise<ExportList> {
    const project = await this.projects.document(projectId);
    const rows = await this.database.export.findMany({
      where: { projectId },
      orderBy: { createdAt: 'desc' },
    });
    const exports = rows.map((row) => ({
      id: row.id,
      format: row.format,
      fileName: fileNameOf(project, row),
      bytes: Number(row.bytes),
      cueBytes: Number(row.cueBytes),
      createdAt: row.createdAt.toISOString(),
      options: row.options === null ? undefined : (JSON.parse(row.options) as ExportOptions),
    }));
    return {
      exports,
      subtitles: await this.subtitlesOf(projectId),
      ...(await this.queue.stateOf(projectId)),
    };
  }

  /** The job's result is the export's id. */
  async start(projectId: string, body: unknown): Promise<JobStatus<unknown>> {
    const options = parseRequest(exportRequest, body);
    const { frameCount } = (await this.projects.document(projectId)).footage;
    const extensions = extensionsFor(options, (options.to ?? frameCount - 1) - (options.from ?? 0) + 1);
    const { extension = extensions[0] } = options;
    if (!extensions.includes(extension))
      throw new InputError(
        `This export cannot be a ${extension} file. Choose from ${extensions.join(', ')}.`,
      );
    await this.drafts.refuseIfUnfinished(projectId, { first: options.from, last: options.to });
    return this.queue.add(projectId, options, extension);
  }

  async file(id: string): Promise<{ path: string; fileName: string }> {
    const row = await this.row(id);
    return {
      path: this.folder.exportFile(row.projectId, id, row.extension),
      fileName: fileNameOf(await this.projects.document(row.projectId), row),
    };
  }

  /** A cue stream with the page that plays it, as a zip. */
  async site(id: string): Promise<{ name: string; content: Readable }> {
    const { projectId, extension } = await this.row(id);
    const { name: title } = await this.projects.document(projectId);
    const { publishedZip } = await import('../pipeline/files/publish');
    const content = await publishedZip(this.folder.exportFile(projectId, id, extension), { title });
    return { name: `${safeFileName(title)} (web).zip`, content };
  }

  /** A finished export, or the segments of one that has stopped. */
  async remove(id: string): Promise<void> {
    if (await this.queue.discard(id)) return;
    const { projectId, extension } = await this.row(id);
    await this.files.change({ kind: 'export', id, projectId, extension }, () =>
      this.database.export.deleteMany({ where: { id } }),
    );
  }

  /** Frames and photos have none, and a fault in the footage is for the export itself to report. */
  private async subtitlesOf(projectId: string): Promise<SubtitleTrack[]> {
    const path = await this.projects.originalPath(projectId);
    if (!(await isFile(path))) return [];
    const { drawableSubtitlesIn } = await import('../media/node/text-tracks');
    return drawableSubtitlesIn(path).catch(() => []);
  }

  private async row(id: string): Promise<Export> {
    const row = await this.database.export.findUnique({ where: { id } });
    if (!row) throw new NotFoundError('This export is no longer there. Export the project again.');
    return row;
  }
}
