import { castDraft } from 'immer';
import { InputError } from '../errors';
import { MAX_REGIONS } from '../limits';
import {
  shotIndexAt,
  type AnimatedDepth,
  type FrameRange,
  type Region,
  type Shot,
} from '../project/document';
import type { Editor } from './editor';
import { playRange } from './state';

/** Each side keeps the regions that have keyframes on it. Both start with the same depth and stereo settings. */
function splitShot(shot: Shot, frame: number): [Shot, Shot] {
  const side = (isLater: boolean): Region[] =>
    shot.regions.flatMap((region) => {
      const keyframes = region.keyframes.filter((keyframe) => keyframe.frame >= frame === isLater);
      return keyframes.length > 0 || (region.keyframes.length === 0 && !isLater)
        ? { ...region, keyframes }
        : [];
    });
  return [
    { ...shot, regions: side(false), easeOut: undefined },
    { ...shot, start: frame, regions: side(true), easeIn: undefined },
  ];
}

/** The first's depth, with the second's paint from the cut on, and its keys if they are for the same model. */
function joinDepths(first: AnimatedDepth, second: AnimatedDepth, cut: number): AnimatedDepth {
  const paint = [
    ...(first.paint ?? []).filter(({ frame }) => frame < cut),
    ...(second.paint ?? []).filter(({ frame }) => frame >= cut),
  ];
  const painted = paint.length > 0 ? { ...first, paint } : first;
  if (first.model !== second.model) return painted;
  const keys = Object.keys({ ...first.keys, ...second.keys }).map((name) => [
    name,
    [
      ...(first.keys[name] ?? []).filter(({ frame }) => frame < cut),
      ...(second.keys[name] ?? []).filter(({ frame }) => frame >= cut),
    ],
  ]);
  return { ...painted, keys: Object.fromEntries(keys) as AnimatedDepth['keys'] };
}

/** No outline is lost. A region that a cut had parted is one again. */
function joinShots(first: Shot, second: Shot): Shot {
  const joined = first.regions.map((region) => {
    const rest = second.regions.find(({ id }) => id === region.id);
    return rest
      ? {
          ...region,
          keyframes: [...region.keyframes, ...rest.keyframes],
          depth: joinDepths(region.depth, rest.depth, second.start),
        }
      : region;
  });
  const regions = [
    ...joined,
    ...second.regions.filter(({ id }) => joined.every((region) => region.id !== id)),
  ];
  if (regions.length > MAX_REGIONS)
    throw new InputError(`Together these shots would have over ${MAX_REGIONS} regions. Delete some first.`);
  return {
    ...first,
    regions,
    easeOut: second.easeOut,
    background: joinDepths(first.background, second.background, second.start),
  };
}

/** Starts a shot on this frame or, if one starts here, joins it to the shot before. */
export function toggleCut(editor: Editor): void {
  const { project, frame } = editor.state;
  const index = shotIndexAt(project, frame);
  const shot = project.shots[index];
  const shots =
    shot.start === frame
      ? project.shots.toSpliced(index - 1, 2, joinShots(project.shots[index - 1], shot))
      : project.shots.toSpliced(index, 1, ...splitShot(shot, frame));
  editor.edit('Change cut', (draft) => void (draft.shots = castDraft(shots)), { ignoresLocks: true });
}

/** An end set beyond the other frees that one. */
export function setRangeEnd(editor: Editor, end: keyof FrameRange): void {
  const { frame, project } = editor.state;
  const range = { ...playRange(editor.state), [end]: frame };
  const whole = { first: 0, last: project.footage.frameCount - 1 };
  editor.edit(
    'Set in and out',
    (draft) => void (draft.range = range.first <= range.last ? range : { ...whole, [end]: frame }),
  );
}
