import { newId } from '../../project/document';
import type { Editor } from '../editor';
import type { DrawnRecipe } from '../../authoring/outliner';
import { outlinedAt } from '../pending-edits';
import { describeOutlineTarget, regionAwaitingOutline, setKeyframe } from '../region-edits';
import { IDLE, selectedKeyframe, selectedRegion, type EditorState } from '../state';

// What the scissors and the pen share: turning a closed outline into a keyframe.

async function fillInto(editor: Editor, regionId: string, recipe: DrawnRecipe): Promise<typeof IDLE> {
  const { frame } = editor.state;
  const mask = await editor.outliner.fill(
    frame,
    recipe,
    recipe.onto && editor.assets.masks.bytes(recipe.onto.base),
  );
  setKeyframe(editor, 'Draw outline', { regionId, frame, mask, recipe });
  return IDLE;
}

/** A new outline, added to the selected region, taken from it, or on its own. */
export async function commitOutline(editor: Editor, recipe: DrawnRecipe): Promise<typeof IDLE> {
  const { state } = editor;
  const { combine } = state.settings;
  const before = combine === 'fresh' ? undefined : await outlinedAt(state, state.selection, state.frame);
  if (!before || !state.selection)
    return fillInto(editor, regionAwaitingOutline(state)?.id ?? newId(), recipe);
  const base = newId();
  editor.assets.masks.add(base, before.mask);
  return fillInto(editor, state.selection, { ...recipe, onto: { base, isAdded: combine === 'add' } });
}

/** The selected keyframe's own outline, after an edit. It is still combined as it was. */
export function recommitOutline(editor: Editor, recipe: DrawnRecipe): Promise<typeof IDLE> {
  const old = selectedKeyframe(editor.state)?.recipe;
  return fillInto(editor, editor.state.selection ?? '', {
    ...recipe,
    onto: old && 'onto' in old ? old.onto : undefined,
  });
}

/** An outline to add or subtract often starts on the region's own, so that one must not be taken hold of then. */
export function isEditable(state: EditorState, recipe: DrawnRecipe): boolean {
  return state.settings.combine === 'fresh' || recipe.onto !== undefined;
}

export function describeOutlineEffect(state: EditorState): string {
  const region = selectedRegion(state);
  const { combine } = state.settings;
  if (combine === 'fresh' || !region?.keyframes.length) return `start ${describeOutlineTarget(state)}`;
  return `outline a part to ${combine === 'add' ? 'add to' : 'take from'} ${region.name}`;
}
