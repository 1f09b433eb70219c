// Copying regions, depth models and shots' settings. The copy is the editor's own, and lasts until the page is closed.
import { castDraft, type Draft } from 'immer';
import { encodeMask } from '../codec/stored-mask';
import { modelOf } from '../depth/models';
import type { Values } from '../depth/params';
import { InputError } from '../errors';
import { clamp } from '../image/geometry';
import { depthAt } from '../project/animation';
import { CameraPath } from '../project/camera-path';
import {
  cleanName,
  keyframeAt,
  newId,
  shotRange,
  type AnimatedDepth,
  type FrameRange,
  type Region,
  type Shot,
} from '../project/document';
import { maskAt } from '../project/scene-at';
import { spansOf, trackedSpanAt } from '../project/tracks';
import { editSelectedDepth, putKey } from './depth-edits';
import type { Editor } from './editor';
import { pushRegion, setKeyframe } from './region-edits';
import { pickedShotsOf } from './shot-picking';
import { currentShot, selectedAnimation, selectedDepth, selectedRegion, type Copied } from './state';
import { replaceStereo } from './stereo-edits';

const STILL_CAMERA = new CameraPath();

/** The selection as it is on this frame or, on the board, the current shot's settings. */
export function copy(editor: Editor): Copied {
  const { state } = editor;
  const { frame, assets, showsBoard } = state;
  const shot = currentShot(state);
  const region = showsBoard ? undefined : selectedRegion(state);
  const span = region && trackedSpanAt(region, frame);
  const mask =
    region && maskAt(region, frame, assets.masks, span ? assets.tracks.at(span, frame) : undefined);
  const copied = {
    frame,
    shot,
    isShot: showsBoard,
    region,
    outline: mask && encodeMask(mask),
    depth: showsBoard ? shot.background : selectedAnimation(state),
    values: selectedDepth(state).values,
  };
  editor.set({ copied });
  return copied;
}

/** With its keys `shift` frames later. Those that would fall outside the shot become keys on its ends. Paint belongs to its own picture, and stays behind. */
function movedInTime(
  editor: Editor,
  depth: AnimatedDepth,
  shift: number,
  { first, last }: FrameRange,
): AnimatedDepth {
  const { footage } = editor.state.project;
  const keys = Object.entries(depth.keys).map(([name, all]) => {
    const frames = new Set(all.map(({ frame }) => clamp(frame + shift, first, last)));
    const valueAt = (frame: number): Values[string] =>
      depthAt(depth, frame - shift, STILL_CAMERA, footage).values[name];
    return [name, [...frames].map((frame) => ({ frame, value: valueAt(frame) }))] as const;
  });
  const placedAt = clamp(depth.placedAt + shift, first, last);
  return { ...depth, keys: Object.fromEntries(keys), placedAt, paint: undefined };
}

/** In its own shot it keeps its times. In another, the frame that it was copied on becomes this one. */
function depthHere(editor: Editor, { shot, frame: copiedOn, depth, values }: Copied): AnimatedDepth {
  const { project, frame } = editor.state;
  const range = shotRange(project, frame);
  if (range.first === shot.start) return movedInTime(editor, depth, 0, range);
  return movedInTime(editor, { ...depth, values, placedAt: copiedOn }, frame - copiedOn, range);
}

function pushCopy(shot: Draft<Shot>, id: string, original: Region, frame: number): Draft<Region> {
  const isTaken = (name: string): boolean => shot.regions.some((region) => region.name === name);
  const name = isTaken(original.name) ? cleanName(`${original.name} copy`, original.name) : original.name;
  const region = pushRegion(shot, id, frame);
  const { isTracked, isOfInterest } = original;
  return Object.assign(region, { isTracked, isOfInterest }, !isTaken(name) && { name });
}

/** With all its keyframes and tracked masks. The copy's have ids of their own, so that the two are tracked apart from now on. */
function pasteWhole(editor: Editor, label: string, original: Region): void {
  const { project, frame, assets } = editor.state;
  const range = shotRange(project, frame);
  const id = newId();
  const own = original.keyframes.filter((key) => key.frame >= range.first && key.frame <= range.last);
  const keyframes = own.map((keyframe) => ({ ...keyframe, mask: newId() }));
  keyframes.forEach(({ mask }, at) => assets.masks.add(mask, assets.masks.bytes(own[at].mask)));
  const spans = spansOf({ ...original, keyframes }, range);
  spansOf({ ...original, keyframes: own }, range).forEach((span, at) => {
    for (const tracked of assets.tracks.within(span)) assets.tracks.add({ ...tracked, span: spans[at].id });
  });
  const paint = original.depth.paint?.map((stroke) => ({ ...stroke, id: newId() }));
  editor.editShot(label, (shot) => {
    Object.assign(
      pushCopy(shot, id, original, frame),
      castDraft({ keyframes, depth: { ...original.depth, paint } }),
    );
  });
  editor.set({ trackedCount: editor.state.trackedCount + 1 });
  editor.select(id);
}

export function duplicate(editor: Editor): void {
  const region = selectedRegion(editor.state);
  if (region) pasteWhole(editor, 'Duplicate region', region);
}

/** The model, its values and its keys take the place of the selection's. Its paint stays. */
export function pasteModel(editor: Editor, copied: Copied): void {
  const model = modelOf(copied.depth.model);
  if (model.needsOutline && !selectedRegion(editor.state))
    throw new InputError(`${model.label} is only for regions. Select one to paste it on.`);
  const { paint } = selectedAnimation(editor.state);
  const depth = { ...depthHere(editor, copied), paint };
  editSelectedDepth(editor, 'Paste depth model', (own) => void Object.assign(own, depth));
}

/** Keys the selection, on this frame, with the values that were copied. Only those that differ or have keys get one. */
export function pasteAsKeys(editor: Editor, copied: Copied): void {
  const { frame } = editor.state;
  const { model, values } = selectedDepth(editor.state);
  if (model !== copied.depth.model)
    throw new InputError(
      `The copy is of a ${modelOf(copied.depth.model).label} model, and this one is ${modelOf(model).label}. Paste the depth model instead.`,
    );
  editSelectedDepth(editor, 'Paste as keys', (depth) => {
    for (const [name, value] of Object.entries(copied.values))
      if (depth.keys[name]?.length || JSON.stringify(value) !== JSON.stringify(values[name]))
        putKey(depth, name, frame, value);
  });
}

/** Stereo, the background's model and the depth curve go to each selected shot. Its regions stay. */
function pasteShot(editor: Editor, { shot: original }: Copied): void {
  const { project } = editor.state;
  const picked = pickedShotsOf(editor.state).filter((index) => project.shots[index] !== original);
  editor.edit("Paste a shot's settings", ({ shots }) => {
    for (const shot of picked.map((index) => shots[index])) {
      const moved = movedInTime(
        editor,
        original.background,
        shot.start - original.start,
        shotRange(project, shot.start),
      );
      Object.assign(shot.background, { ...moved, paint: shot.background.paint });
      shot.curve = castDraft(original.curve);
      replaceStereo(shot, { stereo: original.stereo }, 'artist');
    }
  });
}

export function paste(editor: Editor, copied: Copied): void {
  const { frame, showsBoard, assets } = editor.state;
  const { region, outline } = copied;
  if (copied.isShot) return pasteShot(editor, copied);
  if (showsBoard)
    throw new InputError('Regions and depth models are pasted in the viewer. Open a shot first.');
  if (!region) return pasteModel(editor, copied);
  const shot = currentShot(editor.state);
  const recipe = keyframeAt(region, copied.frame)?.recipe;
  if (shot.start === copied.shot.start) {
    const isThere = shot.regions.some(({ id }) => id === region.id);
    if (!isThere || !outline || frame === copied.frame) return pasteWhole(editor, 'Paste region', region);
    setKeyframe(editor, 'Paste outline', { regionId: region.id, frame, mask: outline, recipe });
    return editor.select(region.id);
  }
  const id = newId();
  if (outline) assets.masks.add(id, outline);
  const pasted = {
    keyframes: outline ? [{ frame, mask: id, recipe }] : [],
    depth: depthHere(editor, copied),
  };
  editor.editShot(
    'Paste region',
    (draft) => void Object.assign(pushCopy(draft, id, region, frame), castDraft(pasted)),
  );
  editor.select(id);
}
