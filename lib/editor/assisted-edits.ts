import { castDraft } from 'immer';
import type { Proposal } from '../learned/people';
import { newId, type AnimatedDepth } from '../project/document';
import type { Editor } from './editor';
import { pushRegion } from './region-edits';

/** A region for each, with one keyframe. It is one step of undo. */
export function addPeople(editor: Editor, frame: number, people: readonly Proposal[]): void {
  if (people.length === 0)
    return editor.set({
      notice: `Nobody was found on frame ${frame}. Try one where they are larger or face the camera.`,
    });
  const ids = people.map(newId);
  editor.editShot(
    'Find people',
    (shot) =>
      people.forEach(({ mask, depth }, index) => {
        const region = pushRegion(shot, ids[index], frame, 'Person');
        editor.assets.masks.add(ids[index], mask);
        region.keyframes = [{ frame, mask: ids[index] }];
        region.depth = castDraft(depth);
      }),
    { frame },
  );
  editor.select(ids.at(-1));
  editor.pickTool('select');
}

/** Of a region, or without one of the background, in the shot that has `frame`. */
export function replaceDepth(
  editor: Editor,
  label: string,
  { frame, regionId }: { frame: number; regionId?: string },
  change: (old: AnimatedDepth) => AnimatedDepth,
): void {
  editor.editShot(
    label,
    (shot) => {
      if (regionId === undefined) shot.background = castDraft(change(shot.background));
      for (const region of shot.regions.filter(({ id }) => id === regionId))
        region.depth = castDraft(change(region.depth));
    },
    { frame },
  );
}

/** The keyed pose of `found`, with the artist's other values as they were. */
export function withPoseOf(
  found: AnimatedDepth,
  posed: readonly string[],
  old: AnimatedDepth,
): AnimatedDepth {
  if (old.model !== found.model) return old;
  const kept = Object.entries(old.keys).filter(([name]) => !posed.includes(name));
  const values = Object.fromEntries(posed.map((name) => [name, found.values[name]]));
  return {
    ...old,
    followsCamera: false,
    values: { ...old.values, ...values },
    keys: { ...Object.fromEntries(kept), ...found.keys },
  };
}
