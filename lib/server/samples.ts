import { clamp } from '../image/geometry';
import { GOP_SECONDS } from '../pipeline/export/encoding';
import { DEFAULT_EXPORT } from '../settings/export-options';
import { CUE_FORMAT } from '../settings/export-schema';
import type { JobStatus, Sample } from '../project/api';
import type { DataFolder } from './data-folder';
import { exportRequest } from './export-request';
import type { Jobs } from './jobs';
import type { Projects } from './projects';
import { parseRequest } from './requests';

const sampleSchema = exportRequest.omit({
  format: true,
  to: true,
  codec: true,
  chroma: true,
  extension: true,
});
const subjectFor = (projectId: string): string => `${projectId} sample`;

/** A project's one trial export, for choosing settings by. It is a GOP long, so its bytes are shared out as a whole export's are. */
export class SampleExports {
  constructor(
    private readonly folder: DataFolder,
    private readonly projects: Projects,
    private readonly jobs: Jobs,
  ) {}

  /** It starts at `from`, or as near as the footage's end allows. The job's result is a `Sample`. */
  async start(projectId: string, body: unknown): Promise<JobStatus<unknown>> {
    const { from: wanted = 0, ...choices } = parseRequest(sampleSchema, body);
    const { frameCount, framesPerSecond } = (await this.projects.document(projectId)).footage;
    const frames = clamp(Math.round(GOP_SECONDS * framesPerSecond), 1, frameCount);
    const from = Math.min(wanted, frameCount - frames);
    await this.cancel(projectId);
    return this.jobs.start(subjectFor(projectId), async (context): Promise<Sample> => {
      const path = this.folder.sampleFile(projectId);
      const options = { ...DEFAULT_EXPORT, ...choices, format: CUE_FORMAT, from, to: from + frames - 1 };
      const bytes = await this.projects.withRecipe(
        projectId,
        'sample',
        { first: from, last: options.to },
        (recipe) => this.jobs.threads.run('exportSample', { recipe, path, options }, context),
      );
      return { from, frames, bytes };
    });
  }

  private async cancel(projectId: string): Promise<void> {
    const running = this.jobs.runningFor(subjectFor(projectId));
    if (running) await this.jobs.cancel(running.id);
  }
}
