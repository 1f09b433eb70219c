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
import type { Transition } from '../segment/transitions/transition';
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
    // Nobody has approved the two as one.
    status: first.status === second.status ? first.status : 'drafted',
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
  // Either way, the artist has said how the shots meet there.
  const transitions = project.transitions?.filter(
    ({ first, last }) => frame <= first || frame > last + Number(shot.start === frame),
  );
  editor.edit(
    'Change cut',
    (draft) => {
      draft.shots = castDraft(shots);
      if (transitions?.length !== project.transitions?.length) draft.transitions = castDraft(transitions);
    },
    { ignoresLocks: true },
  );
}

/** For one that was found where there is none. Its cut stays. */
export function removeTransition(editor: Editor, { kind, first }: Transition): void {
  editor.edit(`Remove ${kind}`, (project) => {
    project.transitions = project.transitions?.filter((each) => each.first !== first);
  });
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
