import { castDraft, type Draft } from 'immer';
import { MAX_REGIONS } from '../limits';
import { startingDepth } from '../depth/directing';
import { InputError } from '../errors';
import {
  animate,
  cleanName,
  createRegion,
  newId,
  REGION_COLOURS,
  shotAt,
  shotIndexAt,
  type Recipe,
  type Region,
  type Shot,
} from '../project/document';
import type { ImportedMasks } from '../project/api';
import type { Editor, EditOptions } from './editor';
import { currentShot, selectedKeyframe, selectedRegion, type EditorState } from './state';

export function pushRegion(shot: Draft<Shot>, id: string, frame: number, kind = 'Region'): Draft<Region> {
  if (shot.regions.length >= MAX_REGIONS)
    throw new InputError(`A shot holds up to ${MAX_REGIONS} regions. Delete one first.`);
  let number = 1;
  while (shot.regions.some(({ name }) => name === `${kind} ${number}`)) number++;
  const unused = REGION_COLOURS.find((colour) => shot.regions.every((region) => region.colour !== colour));
  const colour = unused ?? REGION_COLOURS[shot.regions.length % REGION_COLOURS.length];
  const depth = animate(startingDepth(shot.background.model === 'pixels'), frame);
  shot.regions.push(castDraft({ ...createRegion(id, `${kind} ${number}`, colour, frame), depth }));
  return shot.regions[shot.regions.length - 1];
}

export function editRegion(
  editor: Editor,
  label: string,
  id: string,
  change: (region: Draft<Region>) => void,
  options?: EditOptions,
): void {
  editor.editShot(
    label,
    ({ regions }) => regions.filter((region) => region.id === id).forEach(change),
    options,
  );
}

export function addRegion(editor: Editor): void {
  const id = newId();
  editor.editShot('Add region', (shot) => void pushRegion(shot, id, editor.state.frame));
  editor.select(id);
  if (editor.state.tool === 'select') editor.pickTool(editor.state.hasMaskModel ? 'click' : 'graphCut');
}

export function removeRegion(editor: Editor, id: string): void {
  editor.set({ pendingEdits: editor.state.pendingEdits.filter(({ regionId }) => regionId !== id) });
  editor.editShot(
    'Delete region',
    (shot) => void (shot.regions = shot.regions.filter((region) => region.id !== id)),
  );
}

export type RegionSwitch = 'isHidden' | 'isLocked' | 'isOfInterest' | 'isTracked';

export function toggleRegion(editor: Editor, id: string, name: RegionSwitch): void {
  editRegion(editor, 'Switch region setting', id, (region) => void (region[name] = !region[name]));
}

export function renameRegion(editor: Editor, id: string, name: string): void {
  editRegion(editor, 'Rename region', id, (region) => void (region.name = cleanName(name, region.name)));
}

/** 1 is a place nearer the front. */
export function canReorder(state: EditorState, step: 1 | -1): boolean {
  const { regions } = currentShot(state);
  const index = regions.findIndex(({ id }) => id === state.selection);
  return index >= 0 && regions[index + step] !== undefined;
}

export function reorderSelected(editor: Editor, step: 1 | -1): void {
  if (!canReorder(editor.state, step)) return;
  editor.editShot('Reorder regions', ({ regions }) => {
    const index = regions.findIndex(({ id }) => id === editor.state.selection);
    [regions[index], regions[index + step]] = [regions[index + step], regions[index]];
  });
}

/** The region that a fresh outline goes to: the selected one if it has no keyframe here, and otherwise a new one. */
export function regionAwaitingOutline(state: EditorState): Region | undefined {
  const region = selectedRegion(state);
  return selectedKeyframe(state) || region?.isLocked ? undefined : region;
}

export function describeOutlineTarget(state: EditorState): string {
  const region = regionAwaitingOutline(state);
  return region ? `a keyframe of ${region.name}` : 'a new region';
}

/** Makes or replaces a keyframe, and makes the region too if its id is new. */
export function setKeyframe(
  editor: Editor,
  label: string,
  key: { regionId: string; frame: number; mask: Uint8Array; recipe?: Recipe },
  gesture?: object,
): void {
  const { regionId, frame, recipe } = key;
  const mask = newId();
  editor.assets.masks.add(mask, key.mask);
  const isNew = !shotAt(editor.state.project, frame).regions.some(({ id }) => id === regionId);
  editor.editShot(
    label,
    (shot) => {
      const region = shot.regions.find(({ id }) => id === regionId) ?? pushRegion(shot, regionId, frame);
      const others = region.keyframes.filter((keyframe) => keyframe.frame !== frame);
      region.keyframes = [...others, castDraft({ frame, mask, recipe })].sort((a, b) => a.frame - b.frame);
    },
    { frame, gesture },
  );
  if (isNew) editor.select(regionId);
}

/** A region for each object, with a keyframe for each of its masks. An object in several shots gets one in each. */
export function addImportedMasks(editor: Editor, { objects }: ImportedMasks): void {
  const ids = objects.map(newId);
  editor.edit('Import masks', (project) => {
    objects.forEach((frames, object) => {
      for (const { frame, mask: text } of frames) {
        const shot = project.shots[shotIndexAt(editor.state.project, frame)];
        const mask = newId();
        editor.assets.masks.addTexts({ [mask]: text });
        (
          shot.regions.find(({ id }) => id === ids[object]) ?? pushRegion(shot, ids[object], frame)
        ).keyframes.push({ frame, mask });
      }
    });
  });
  editor.select(ids.at(-1));
}

export function removeKeyframe(editor: Editor): void {
  const { selection = '', frame } = editor.state;
  editRegion(editor, 'Delete keyframe', selection, (region) => {
    region.keyframes = region.keyframes.filter((keyframe) => keyframe.frame !== frame);
  });
}
