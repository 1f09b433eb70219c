import { messageOf } from '../errors';
import { keyframeAt, shotAt } from '../project/document';
import type { Editor } from './editor';
import { setKeyframe } from './region-edits';
import type { PendingCut } from './state';

const running = new WeakSet<Editor>();

async function answer(editor: Editor, cut: PendingCut): Promise<void> {
  const { regionId, frame, stroke } = cut;
  const keyframe = keyframeAt(
    shotAt(editor.state.project, frame).regions.find(({ id }) => id === regionId),
    frame,
  );
  const earlier = keyframe?.recipe?.tool === 'graphCut' ? keyframe.recipe : undefined;
  const recipe = {
    tool: 'graphCut',
    box: cut.box ?? earlier?.box,
    strokes: [...(earlier?.strokes ?? []), ...(stroke ? [stroke] : [])],
  } as const;
  const mask = await editor.outliner.cut(frame, {
    ...recipe,
    previous: keyframe && editor.masks.bytes(keyframe.mask),
  });
  // Cancelled or undone while the worker was busy.
  if (editor.state.pendingCuts[0] !== cut) return;
  setKeyframe(editor, stroke ? 'Graph cut stroke' : 'Graph cut box', { regionId, frame, mask, recipe });
}

async function answerAll(editor: Editor): Promise<void> {
  if (running.has(editor)) return;
  running.add(editor);
  for (let cut = editor.state.pendingCuts.at(0); cut; cut = editor.state.pendingCuts.at(0)) {
    await answer(editor, cut).catch((error: unknown) => editor.set({ notice: messageOf(error) }));
    editor.set({ pendingCuts: editor.state.pendingCuts.filter((other) => other !== cut) });
  }
  running.delete(editor);
}

/** Cuts are answered in turn, in the background, so the artist can go on drawing. Each is one undo step. */
export function requestCuts(editor: Editor, cuts: readonly PendingCut[]): void {
  editor.set({ pendingCuts: [...editor.state.pendingCuts, ...cuts] });
  void answerAll(editor);
}
