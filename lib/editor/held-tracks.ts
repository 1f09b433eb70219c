import { messageOf } from '../errors';
import { shotAt } from '../project/document';
import { spansOfShot } from '../project/tracks';
import type { Editor } from './editor';
import type { EditorState } from './state';

/** Keeps the tracked masks of the artist's shot in memory, and lets go of the rest once they are saved. Returns what stops that. */
export function holdTracksOfShot(editor: Editor): () => void {
  let held = { start: -1, spans: new Set<string>() };
  function follow({ project, frame, assets }: EditorState): void {
    const { start } = shotAt(project, frame);
    // The spans that edits in this shot have replaced stay, for undo.
    const spans = new Set([
      ...(start === held.start ? held.spans : []),
      ...spansOfShot(project, frame).map(({ id }) => id),
    ]);
    if (start === held.start && spans.size === held.spans.size) return;
    held = { start, spans };
    assets.tracks.hold([...spans]).then(
      () => editor.set({ loadedCount: editor.state.loadedCount + 1 }),
      (error: unknown) =>
        editor.set({ notice: `This shot's tracked masks could not be loaded. ${messageOf(error)}` }),
    );
  }
  follow(editor.state);
  return editor.store.subscribe((state, before) => {
    if (state.frame !== before.frame || state.project !== before.project) follow(state);
  });
}
