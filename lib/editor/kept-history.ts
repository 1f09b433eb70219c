// Undo history that outlasts the page. The browser keeps it, as it is no part of the project.
import { maskIdsOf, type Project } from '../project/document';
import type { MaskTexts } from '../project/mask-library';
import { openProject } from '../project/open';
import type { Editor } from './editor';
import { record, type UndoStep } from './history';

/** Its projects share most of their parts, which a structured clone keeps shared. */
interface KeptHistory {
  readonly format: number;
  readonly done: readonly UndoStep[];
  readonly undone: readonly UndoStep[];
  readonly project: Project;
  /** The server keeps only those of the project as it is. */
  readonly masks: MaskTexts;
}

export interface HistoryStore {
  read(): Promise<KeptHistory | undefined>;
  write(history: KeptHistory): Promise<void>;
}

/** Raise it with any change to the document that older steps would need migrating for. They are then passed over. */
const FORMAT = 1;
const MOST_STEPS = 100;
const DELAY_MS = 300;

function keptOf({ state: { history, project, assets } }: Editor): KeptHistory {
  const [done, undone] = [history.done, history.undone].map((steps) =>
    steps.slice(-MOST_STEPS).map(({ label, frame, before, after }) => ({ label, frame, before, after })),
  );
  const projects = new Set([
    project,
    ...[...done, ...undone].flatMap(({ before, after }) => [before, after]),
  ]);
  const shots = new Set<Project['shots'][number]>();
  for (const each of projects) for (const shot of each.shots) shots.add(shot);
  const masks = assets.masks.texts(maskIdsOf({ ...project, shots: [...shots] }));
  return { format: FORMAT, done, undone, project, masks };
}

const isSame = (a: Project, b: Project): boolean =>
  JSON.stringify(openProject(a)) === JSON.stringify(openProject(b));

/** Edits that it lacks, from a last moment or from another browser, become one more step, so that undo skips none. */
export async function restoreHistory(editor: Editor, store: HistoryStore): Promise<void> {
  try {
    const kept = await store.read();
    if (kept?.format !== FORMAT) return;
    const { project, frame } = editor.state;
    const { done, undone } = kept;
    const isCurrent = isSame(kept.project, project);
    editor.assets.masks.addTexts(kept.masks);
    const missed = { label: 'Earlier edits', frame, before: kept.project, after: project };
    editor.set({ history: isCurrent ? { done, undone } : record({ done, undone }, missed) });
  } catch {
    // A history that cannot be read must not lock the artist out of the project.
  }
}

/** Returns what stops it, after a last write. */
export function keepHistory(editor: Editor, store: HistoryStore): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  function write(): void {
    clearTimeout(timer);
    timer = undefined;
    // With no room, only the history is lost.
    store.write(keptOf(editor)).catch(() => undefined);
  }
  const unsubscribe = editor.store.subscribe(({ history }, before) => {
    if (history === before.history) return;
    clearTimeout(timer);
    timer = setTimeout(write, DELAY_MS);
  });
  return () => {
    unsubscribe();
    if (timer !== undefined) write();
  };
}
