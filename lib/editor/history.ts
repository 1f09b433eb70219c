import type { Project } from '../project/document';

export interface UndoStep {
  readonly label: string;
  /** Where the change was made, so that undoing it can show it. */
  readonly frame: number;
  readonly before: Project;
  readonly after: Project;
  /** Changes that share this object are one step. */
  readonly gesture?: object;
}

/** Projects are immutable and share what they have in common, so a step is just the two of them. */
export interface History {
  readonly done: readonly UndoStep[];
  readonly undone: readonly UndoStep[];
  /** What could be redone before the latest step, for when that step is cancelled. */
  readonly displaced?: readonly UndoStep[];
}

export const EMPTY_HISTORY: History = { done: [], undone: [] };
const MAX_STEPS = 500;

export function record({ done, undone, displaced }: History, step: UndoStep): History {
  const last = done.at(-1);
  if (step.gesture && last?.gesture === step.gesture)
    return { done: done.with(-1, { ...last, after: step.after }), undone: [], displaced };
  return { done: [...done.slice(1 - MAX_STEPS), step], undone: [], displaced: undone };
}

export function stepBack({ done, undone }: History): History {
  return { done: done.slice(0, -1), undone: [...undone, ...done.slice(-1)] };
}

export function stepForward({ done, undone }: History): History {
  return { done: [...done, ...undone.slice(-1)], undone: undone.slice(0, -1) };
}

/** Drops the latest step as if it had never been made. */
export function forgetLast({ done, displaced = [] }: History): History {
  return { done: done.slice(0, -1), undone: displaced };
}
