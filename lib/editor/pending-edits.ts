import { encodeMask } from '../codec/stored-mask';
import { messageOf } from '../errors';
import { keyframeAt, newId, shotAt } from '../project/document';
import { maskAt } from '../project/scene-at';
import { trackedSpanAt } from '../project/tracks';
import type { Editor } from './editor';
import type { MaskChange, Outlined } from '../authoring/outliner';
import { setKeyframe } from './region-edits';
import { improveLater } from './rough-edits';
import { reshapeShot } from './shot-reshaping';
import { selectedRegion, type EditorState, type PendingEdit } from './state';
import { untrackedRegions } from './tracking';

const running = new WeakSet<Editor>();

/** A region's mask as the artist sees it on a frame, whether keyed, tracked or blended. */
export async function outlinedAt(
  { project, assets }: EditorState,
  regionId: string | undefined,
  frame: number,
): Promise<Outlined | undefined> {
  const region = shotAt(project, frame).regions.find(({ id }) => id === regionId);
  const keyframe = keyframeAt(region, frame);
  if (keyframe) return { mask: assets.masks.bytes(keyframe.mask), recipe: keyframe.recipe };
  const span = region && trackedSpanAt(region, frame);
  const tracked = span === undefined ? undefined : (await assets.tracks.on([span], frame)).at(0);
  if (tracked) return { mask: tracked.mask };
  const blended = region && maskAt(region, frame, assets.masks);
  return blended && { mask: encodeMask(blended) };
}

/** What a change goes on from. A stale outline on a frame that is not tracked yet is nothing for a click to build on. */
export function startFor(
  state: EditorState,
  { regionId, frame, change }: Omit<PendingEdit, 'regionId'> & { regionId?: string },
): Promise<Outlined | undefined> {
  const isStale =
    change.kind === 'click' && untrackedRegions({ ...state, frame }).some(({ id }) => id === regionId);
  return isStale ? Promise.resolve(undefined) : outlinedAt(state, regionId, frame);
}

async function answer(editor: Editor, edit: PendingEdit): Promise<void> {
  const { regionId, frame, change } = edit;
  // It may be cancelled or undone while the worker is busy.
  const isWanted = (): boolean => editor.state.pendingEdits[0] === edit;
  if (change.kind === 'reshape' && change.isShotWide) return reshapeShot(editor, edit, change, isWanted);
  const before = await startFor(editor.state, edit);
  const outlined = await editor.outliner.change(frame, change, before, true);
  if (!isWanted()) return;
  setKeyframe(editor, 'Change mask', { regionId, frame, ...outlined }, edit);
  improveLater(editor, edit, before, outlined.isRough ?? false).catch((error: unknown) =>
    editor.set({ notice: messageOf(error) }),
  );
}

async function answerAll(editor: Editor): Promise<void> {
  if (running.has(editor)) return;
  running.add(editor);
  for (let edit = editor.state.pendingEdits.at(0); edit; edit = editor.state.pendingEdits.at(0)) {
    await answer(editor, edit).catch((error: unknown) => editor.set({ notice: messageOf(error) }));
    editor.set({ pendingEdits: editor.state.pendingEdits.filter((other) => other !== edit) });
  }
  running.delete(editor);
}

/** Edits are answered in turn, in the background, so the artist can go on drawing. Each is one undo step. */
export function requestEdits(editor: Editor, edits: readonly PendingEdit[]): void {
  editor.set({ pendingEdits: [...editor.state.pendingEdits, ...edits] });
  void answerAll(editor);
}

export function pendingHere({ pendingEdits, frame }: EditorState): PendingEdit[] {
  return pendingEdits.filter((edit) => edit.frame === frame);
}

/** Changes the region being worked on, which makes a keyframe here. With none selected, it starts one. */
export function requestChange(editor: Editor, change: MaskChange): void {
  const { state } = editor;
  const regionId = pendingHere(state).at(-1)?.regionId ?? selectedRegion(state)?.id ?? newId();
  requestEdits(editor, [{ regionId, frame: state.frame, change }]);
}
