import { castDraft } from 'immer';
import type { FoundSubject } from '../authoring/subjects';
import { newId, shotAt, shotRange, type AnimatedDepth, type FrameRange } from '../project/document';
import { spansOfShot } from '../project/tracks';
import type { Editor } from './editor';
import { pushRegion } from './region-edits';

/** A region for each, with one keyframe and its tracked masks. Returns their ids. */
export function putSubjects(
  editor: Editor,
  label: string,
  { first }: FrameRange,
  subjects: readonly FoundSubject[],
  gesture?: object,
): string[] {
  const { masks, tracks } = editor.assets;
  const ids = subjects.map(newId);
  editor.editShot(
    label,
    (shot) =>
      subjects.forEach(({ isPerson, keyframe, frames, depth }, index) => {
        const region = pushRegion(shot, ids[index], keyframe, isPerson ? 'Person' : 'Subject');
        masks.add(ids[index], frames[keyframe - first].mask);
        region.keyframes = [{ frame: keyframe, mask: ids[index] }];
        region.depth = castDraft(depth);
      }),
    { frame: first, gesture },
  );
  for (const span of spansOfShot(editor.state.project, first)) {
    const frames = subjects[ids.indexOf(span.regionId)]?.frames;
    for (let frame = span.first; frames && frame <= span.last; frame++)
      tracks.add({ ...frames[frame - first], span: span.id, frame, isFinal: true });
  }
  editor.set({ trackedCount: editor.state.trackedCount + 1 });
  return ids;
}

/** For Find subjects, which the artist is waiting on. It is one step of undo. */
export function addSubjects(editor: Editor, searched: FrameRange, subjects: readonly FoundSubject[]): void {
  const { first, last } = shotRange(editor.state.project, searched.first);
  if (first !== searched.first || last !== searched.last)
    return editor.set({ notice: 'The shot was cut anew while its subjects were being found. Try again.' });
  if (subjects.length === 0) {
    const others = shotAt(editor.state.project, first).regions.length > 0 ? 'other ' : '';
    return editor.set({ notice: `No ${others}subject was found in this shot. Click on one to outline it.` });
  }
  editor.select(putSubjects(editor, 'Find subjects', searched, subjects).at(-1));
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
