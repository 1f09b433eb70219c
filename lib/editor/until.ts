import type { Editor } from './editor';
import type { EditorState } from './state';

/** Resolves once the editor's state is so, and rejects if the signal comes first. */
export function until(
  editor: Editor,
  isSo: (state: EditorState) => boolean,
  signal: AbortSignal,
): Promise<void> {
  return new Promise((resolve, reject) => {
    function look(): void {
      if (!signal.aborted && !isSo(editor.state)) return;
      unsubscribe();
      signal.removeEventListener('abort', look);
      if (signal.aborted) reject(signal.reason as Error);
      else resolve();
    }
    // After the other listeners, some of which find more work to do.
    const unsubscribe = editor.store.subscribe(() => queueMicrotask(look));
    signal.addEventListener('abort', look);
    look();
  });
}
