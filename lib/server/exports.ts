import { rm, stat } from 'node:fs/promises';
import { z } from 'zod';
import { cueMethods } from '../codec/contours';
import { InputError } from '../errors';
import { MAX_ROI_STRENGTH, MAX_TOLERANCE } from '../limits';
import { exportSource } from '../pipeline/export';
import { CUE_FORMAT, DEFAULT_EXPORT, exportFormats } from '../pipeline/export-options';
import { inspect } from '../pipeline/inspect';
import type { ExportList, JobStatus } from '../project/api';
import { newId } from '../project/document';
import { layoutOf } from '../stereo/layouts';
import type { DataFolder } from './data-folder';
import type { Database } from './database';
import { NotFoundError } from './errors';
import type { Export } from './generated/client';
import type { Jobs } from './jobs';
import type { Projects } from './projects';
import { parseRequest } from './requests';

export const exportSchema = z.object({
  format: z.enum(exportFormats),
  crf: z.number().min(0).max(51).default(DEFAULT_EXPORT.crf),
  roi: z.number().min(0).max(MAX_ROI_STRENGTH).default(DEFAULT_EXPORT.roi),
  tolerance: z.number().min(0).max(MAX_TOLERANCE).default(DEFAULT_EXPORT.tolerance),
  contours: z.enum(cueMethods.names).default(DEFAULT_EXPORT.contours),
  from: z.int().nonnegative().optional(),
  to: z.int().nonnegative().optional(),
});

export function safeFileName(name: string): string {
  return name.replace(/[\p{Cc}/\\:*?"<>| ]+/gu, ' ').trim();
}

function extensionFor(format: string, frameCount: number): string {
  if (format === CUE_FORMAT) return '.mp4';
  return frameCount === 1 ? '.png' : layoutOf(format).isExact ? '.zip' : '.mp4';
}

function fileNameOf(projectName: string, { format, extension }: Export): string {
  return `${safeFileName(projectName)}.${format}${extension}`;
}

/** Files exported from the editor, kept with their project. */
export class Exports {
  constructor(
    private readonly database: Database,
    private readonly folder: DataFolder,
    private readonly projects: Projects,
    private readonly jobs: Jobs,
  ) {}

  async list(projectId: string): Promise<ExportList> {
    const { name } = await this.projects.row(projectId);
    const rows = await this.database.export.findMany({
      where: { projectId },
      orderBy: { createdAt: 'desc' },
    });
    const exports = rows.map((row) => ({
      id: row.id,
      format: row.format,
      fileName: fileNameOf(name, row),
      bytes: Number(row.bytes),
      cueBytes: Number(row.cueBytes),
      createdAt: row.createdAt.toISOString(),
    }));
    return { exports, running: this.jobs.runningFor(projectId) };
  }

  /** The job's result is the export's id. */
  async start(projectId: string, body: unknown): Promise<JobStatus<unknown>> {
    const options = { ...DEFAULT_EXPORT, ...parseRequest(exportSchema, body) };
    await this.projects.row(projectId);
    if (this.jobs.runningFor(projectId))
      throw new InputError('This project is being exported already. Wait for that, or cancel it.');
    return this.jobs.start(projectId, async (watch) => {
      const id = newId();
      const source = await this.projects.source(projectId);
      const extension = extensionFor(options.format, source.footage.frameCount);
      const path = this.folder.exportFile(projectId, id, extension);
      await exportSource(source, path, options, watch).finally(() => source.close?.());
      const [total, cues] = [
        (await stat(path)).size,
        options.format === CUE_FORMAT ? (await inspect(path)).bytes.cues : 0,
      ];
      await this.database.export.create({
        data: { id, projectId, format: options.format, extension, bytes: total, cueBytes: cues },
      });
      return id;
    });
  }

  async file(id: string): Promise<{ path: string; fileName: string }> {
    const row = await this.database.export.findUnique({
      where: { id },
      include: { project: { select: { name: true } } },
    });
    if (!row) throw new NotFoundError('This export is no longer there. Export the project again.');
    return {
      path: this.folder.exportFile(row.projectId, id, row.extension),
      fileName: fileNameOf(row.project.name, row),
    };
  }

  async remove(id: string): Promise<void> {
    const { path } = await this.file(id);
    await this.database.export.delete({ where: { id } });
    await rm(path, { force: true });
  }
}
