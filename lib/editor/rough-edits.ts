import type { Outlined } from '../authoring/outliner';
import type { Editor } from './editor';
import { setKeyframe } from './region-edits';
import type { PendingEdit } from './state';

/** Each click may need a crop of its own, so it can take a few waits until all are ready. */
const MOST_WAITS = 6;

/** Clicks in a row that were answered in haste, and the mask that the first went on from. */
interface RoughRun {
  readonly before?: Outlined;
  readonly edits: readonly PendingEdit[];
}

const runs = new WeakMap<Editor, RoughRun>();

/**
 * A small subject's first outline comes from the whole picture. Once the mask model has seen it enlarged, its clicks
 * are answered again, within the last one's step of undo. No further click waits for that.
 */
export async function improveLater(
  editor: Editor,
  edit: PendingEdit,
  before: Outlined | undefined,
  isRough: boolean,
): Promise<void> {
  const { regionId, frame } = edit;
  const earlier = runs.get(editor);
  const last = earlier?.edits.at(-1);
  const goesOn =
    last?.regionId === regionId && last.frame === frame && editor.state.history.done.at(-2)?.gesture === last;
  const run = earlier && goesOn ? { ...earlier, edits: [...earlier.edits, edit] } : { before, edits: [edit] };
  if (!isRough && !(goesOn && edit.change.kind === 'click')) return void runs.delete(editor);
  runs.set(editor, run);
  const isWanted = (): boolean =>
    editor.state.history.done.at(-1)?.gesture === edit &&
    editor.state.pendingEdits.every((other) => other === edit);
  for (let waits = 0; waits < MOST_WAITS; waits++) {
    await editor.outliner.cropsReady();
    let outlined = run.before;
    for (const { change } of run.edits) {
      if (!isWanted()) return;
      outlined = await editor.outliner.change(frame, change, outlined, true);
      if (outlined.isRough) break;
    }
    if (!outlined || outlined.isRough) continue;
    if (!isWanted()) return;
    runs.delete(editor);
    return setKeyframe(editor, 'Change mask', { regionId, frame, ...outlined }, edit);
  }
}
