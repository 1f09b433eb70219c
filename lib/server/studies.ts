import { randomInt } from 'node:crypto';
import { copyFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../errors';
import { MAX_NAME_LENGTH } from '../limits';
import { syncFolder, syncTree } from '../media/node/file-system';
import { writeWholeFolder } from '../media/node/whole-output';
import { readComparison } from '../pipeline/compare';
import { studyFiles, studyPlots } from '../pipeline/compare/study-files';
import { newId } from '../project/document';
import { idSchema } from '../project/schema';
import { analyse, type Stimulus } from '../quality/opinions';
import type { Scores } from '../quality/scores';
import {
  TIMING_RANGE,
  USUAL_TIMINGS,
  type StudyResults,
  type StudySummary,
  type Timings,
  type Viewing,
} from '../quality/study';
import type { DataFolder } from './data-folder';
import type { Database } from './database';
import { NotFoundError } from './errors';
import type { Prisma } from './generated/client';
import { parseRequest } from './requests';
import type { StoredFiles } from './stored-files';

const nameSchema = z.string().trim().min(1).max(MAX_NAME_LENGTH);
const seconds = z.number().min(TIMING_RANGE.min).max(TIMING_RANGE.max);
const settingsSchema = z.object({
  name: nameSchema,
  labelSeconds: seconds.default(USUAL_TIMINGS.labelSeconds),
  pictureSeconds: seconds.default(USUAL_TIMINGS.pictureSeconds),
});
const choicesSchema = z.object({
  comparisons: z
    .array(z.object({ projectId: idSchema, comparisonId: idSchema }))
    .min(1)
    .max(100),
});
const voteSchema = z.object({ stimulus: z.int(), score: z.int().min(0).max(100) });

const WHOLE = {
  stimuli: { orderBy: { number: 'asc' } },
  viewers: { include: { votes: true }, orderBy: { createdAt: 'asc' } },
} satisfies Prisma.StudyInclude;
type WholeStudy = Prisma.StudyGetPayload<{ include: typeof WHOLE }>;

const referenceFile = (number: number): string => `reference-${number}.png`;
const testFile = (number: number): string => `test-${number}.png`;
const timingsOf = ({ labelSeconds, pictureSeconds }: Timings): Timings => ({ labelSeconds, pictureSeconds });

function stimuliOf({ stimuli }: WholeStudy): Stimulus[] {
  return stimuli.map(({ content, method, setting, bytes, scores }) => ({
    content,
    method,
    setting,
    bytes,
    scores: JSON.parse(scores) as Scores,
  }));
}

function randomOrder(count: number): number[] {
  const order: number[] = [];
  for (let number = 0; number < count; number++) order.splice(randomInt(number + 1), 0, number);
  return order;
}

function resultsOf(study: WholeStudy): StudyResults {
  const viewers = study.viewers.map(({ name, votes }) => ({
    name,
    votes: study.stimuli.map(
      ({ number }) => votes.find(({ stimulus }) => stimulus === number)?.score ?? null,
    ),
  }));
  const finished = viewers.filter(({ votes }) => !votes.includes(null));
  const { screening, ...analysis } = analyse(
    stimuliOf(study),
    finished.map(({ votes }) => votes as number[]),
  );
  return {
    ...timingsOf(study),
    ...analysis,
    name: study.name,
    stimuli: study.stimuli.length,
    viewers: viewers.map((viewer) => ({ ...viewer, screening: screening[finished.indexOf(viewer)] })),
    plots: studyPlots(analysis.opinions).map(({ file, title }) => ({ file, title })),
  };
}

/** Viewing tests, their viewers and their votes. */
export class Studies {
  constructor(
    private readonly database: Database,
    private readonly folder: DataFolder,
    private readonly files: StoredFiles,
  ) {}

  async list(): Promise<StudySummary[]> {
    const rows = await this.database.study.findMany({
      include: { _count: true },
      orderBy: { createdAt: 'desc' },
    });
    return rows.map(({ _count, createdAt, ...study }) => ({
      ...study,
      ..._count,
      createdAt: createdAt.toISOString(),
    }));
  }

  /** From projects' comparisons. Returns the study's id. */
  create(body: unknown): Promise<string> {
    const { comparisons } = parseRequest(choicesSchema, body);
    return this.createFrom(
      comparisons.map(({ projectId, comparisonId }) => this.folder.comparison(projectId, comparisonId)),
      body,
    );
  }

  /** From the folders of any comparisons. Every still in them is a stimulus. */
  async createFrom(folders: readonly string[], settings: unknown): Promise<string> {
    const id = newId();
    const data = parseRequest(settingsSchema, settings);
    const stimuli: Prisma.StimulusCreateManyStudyInput[] = [];
    await writeWholeFolder(this.folder.study(id), async (scratch) => {
      for (const [reference, folder] of folders.entries()) {
        const { content, kind, results, reference: file } = await readComparison(folder);
        if (!file)
          throw new InputError(
            `The comparison of ${kind} on ${content} has no pictures to vote on. Use one of stereo or depth.`,
          );
        await copyFile(join(folder, file), join(scratch, referenceFile(reference)));
        for (const { method, setting, bytes, still } of results) {
          if (!still) continue;
          const number = stimuli.length;
          await copyFile(join(folder, still.file), join(scratch, testFile(number)));
          stimuli.push({
            number,
            content,
            method,
            setting,
            bytes,
            reference,
            scores: JSON.stringify(still.scores),
          });
        }
      }
    });
    // The command line makes these too, so there is no note: a server that started just now would act on it.
    try {
      await syncTree(this.folder.study(id));
      await syncFolder(dirname(this.folder.study(id)));
      await this.database.study.create({ data: { id, ...data, stimuli: { createMany: { data: stimuli } } } });
    } finally {
      await this.files.removeUnlessOwned({ kind: 'study', id });
    }
    return id;
  }

  /** A name that the study knows goes on where it stopped, in its own order. */
  async join(studyId: string, body: unknown): Promise<Viewing> {
    const { name } = parseRequest(z.object({ name: nameSchema }), body);
    const study = await this.whole(studyId);
    const { id, order, votes } = await this.database.viewer.upsert({
      where: { studyId_name: { studyId, name } },
      create: { id: newId(), studyId, name, order: JSON.stringify(randomOrder(study.stimuli.length)) },
      update: {},
      include: { votes: true },
    });
    const rounds = (JSON.parse(order) as number[])
      .filter((number) => !votes.some(({ stimulus }) => stimulus === number))
      .map((stimulus) => ({
        stimulus,
        reference: referenceFile(study.stimuli[stimulus].reference),
        test: testFile(stimulus),
      }));
    return { ...timingsOf(study), viewerId: id, voted: votes.length, rounds };
  }

  /** A vote may be sent again, as a page does that never heard back. */
  async vote(viewerId: string, body: unknown): Promise<void> {
    const { stimulus, score } = parseRequest(voteSchema, body);
    const viewer = await this.database.viewer.findUnique({ where: { id: viewerId } });
    if (!viewer) throw new NotFoundError('This viewing test is no longer there.');
    if (!(JSON.parse(viewer.order) as number[]).includes(stimulus))
      throw new InputError(`This viewing test has no picture ${stimulus}.`);
    await this.database.vote.upsert({
      where: { viewerId_stimulus: { viewerId, stimulus } },
      create: { viewerId, stimulus, score },
      update: { score },
    });
  }

  async results(id: string): Promise<StudyResults> {
    return resultsOf(await this.whole(id));
  }

  /** A picture's path, or the text of a table or a plot of the votes so far. */
  async file(id: string, name: string): Promise<{ path: string } | { text: string }> {
    if (/^(reference|test)-\d+\.png$/.test(name)) return { path: join(this.folder.study(id), name) };
    const study = await this.whole(id);
    const make = studyFiles(stimuliOf(study), resultsOf(study)).get(name);
    if (!make) throw new NotFoundError(`A viewing test has no file "${name}".`);
    return { text: make() };
  }

  async remove(id: string): Promise<void> {
    await this.files.change({ kind: 'study', id }, () => this.database.study.deleteMany({ where: { id } }));
  }

  private async whole(id: string): Promise<WholeStudy> {
    const study = await this.database.study.findUnique({ where: { id }, include: WHOLE });
    if (!study) throw new NotFoundError(`There is no viewing test ${id}. It may have been deleted.`);
    return study;
  }
}
