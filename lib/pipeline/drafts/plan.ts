// A draft is a folder: its plan, the maps that have been made, and a note of how far each shot has got.
import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Box } from '../../image/geometry';
import type { DepthSettings } from '../../learned/depth/settings';
import { writeWholeFile } from '../../media/node/whole-output';
import { lengthOf, type FootageReading, type FrameRange } from '../../project/document';

const PLAN_FILE = 'draft.json';
const PROGRESS_FOLDER = 'progress';

/** All that another thread or machine needs to draft a shot. Its paths are absolute. */
export interface DraftPlan {
  readonly footage: {
    readonly path: string;
    readonly framesPerSecond: number;
    readonly frameCount: number;
    readonly reading?: FootageReading;
  };
  /** The picture inside any black bars. */
  readonly active?: Box;
  readonly model: string;
  readonly settings: DepthSettings;
  readonly pace: string;
  /** They follow each other. The first map is of the first one's first frame. */
  readonly shots: readonly FrameRange[];
  /** The frame to begin at. */
  readonly start: number;
}

/** One shot of the draft in this folder, by its place in the plan. */
export interface ShotTask {
  readonly home: string;
  readonly shot: number;
}

function writeJson(path: string, value: unknown): Promise<void> {
  return writeWholeFile(path, (scratch) => writeFile(scratch, JSON.stringify(value)));
}

export function writePlan(home: string, plan: DraftPlan): Promise<void> {
  return writeJson(join(home, PLAN_FILE), plan);
}

export function isDraft(home: string): boolean {
  return existsSync(join(home, PLAN_FILE));
}

export async function readPlan(home: string): Promise<DraftPlan> {
  return JSON.parse(await readFile(join(home, PLAN_FILE), 'utf8')) as DraftPlan;
}

const progressPath = ({ home, shot }: ShotTask): string => join(home, PROGRESS_FOLDER, `${shot}.json`);

/** Both ends are key frames. */
export function noteDrafted(task: ShotTask, drafted: FrameRange): Promise<void> {
  return writeJson(progressPath(task), drafted);
}

export function draftedOf(task: ShotTask): Promise<FrameRange | undefined> {
  return readFile(progressPath(task), 'utf8')
    .then((text) => JSON.parse(text) as FrameRange)
    .catch(() => undefined);
}

export interface DraftProgress {
  readonly done: number;
  readonly total: number;
  /** From the shot that it begins in onwards, and then round from the first. */
  readonly unfinished: readonly ShotTask[];
}

export async function progressOf(home: string, { shots, start }: DraftPlan): Promise<DraftProgress> {
  const begun = Math.max(
    0,
    shots.findLastIndex(({ first }) => first <= start),
  );
  const unfinished = [];
  let done = 0;
  for (let turn = 0; turn < shots.length; turn++) {
    const task = { home, shot: (begun + turn) % shots.length };
    const drafted = await draftedOf(task);
    const count = drafted ? lengthOf(drafted) : 0;
    done += count;
    if (count < lengthOf(shots[task.shot])) unfinished.push(task);
  }
  return { done, total: shots.reduce((sum, shot) => sum + lengthOf(shot), 0), unfinished };
}
