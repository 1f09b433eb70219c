import { stereoParams, type StereoSettings } from '../depth/scene';
import { snapToGrid } from '../depth/params';
import { clamp } from '../image/geometry';
import { shotIndexAt } from '../project/document';
import { easeAt, stereoAt } from '../project/stereo-at';
import { convergencesToMeet, fittedToBudget, withFloatingWindows } from '../stereo/comfort/fixes';
import type { DepthReading } from '../stereo/comfort/reading';
import { screenOf } from '../stereo/comfort/screens';
import { warningsOfShot, type ComfortSample, type Warning } from '../stereo/comfort/warnings';
import type { Editor } from './editor';
import type { EditorState } from './state';

export interface Comfort {
  /** Shot by shot. */
  readonly samples: readonly (readonly ComfortSample[])[];
  readonly warnings: readonly Warning[];
  readonly warningsByShot: readonly (readonly Warning[])[];
}

export interface Fix {
  readonly label: string;
  readonly apply: (editor: Editor) => void;
}

/** One shot's share of it, with all that it was worked out from. */
interface ShotComfort {
  readonly basis: readonly unknown[];
  readonly samples: readonly ComfortSample[];
  readonly warnings: readonly Warning[];
}

let latest:
  (Pick<EditorState, 'project' | 'readings'> & { shots: ShotComfort[]; comfort: Comfort }) | undefined;

/** It is the same object until the project or its readings change, as React needs. Only the shots that did are judged again. */
export function comfortOf({ project, readings }: EditorState): Comfort {
  if (latest?.project === project && latest.readings === readings) return latest.comfort;
  const byShot = project.shots.map((): DepthReading[] => []);
  for (const reading of readings) byShot[shotIndexAt(project, reading.frame)].push(reading);
  const screen = screenOf(project.screen);
  const shots: ShotComfort[] = [];
  for (const [index, own] of byShot.entries()) {
    // A cut and a dissolve bring in the shots on each side.
    const beside = [-1, 0, 1].map((step) => project.shots[index + step]);
    const basis = [screen, project.transitions, ...beside, byShot[index - 1]?.at(-1), ...own];
    const known = latest?.shots[index];
    if (known?.basis.length === basis.length && basis.every((part, at) => part === known.basis[at])) {
      shots.push(known);
      continue;
    }
    const samples = own.map((reading) => ({
      ...reading,
      stereo: stereoAt(project, reading.frame),
      isEasing: easeAt(project, reading.frame) !== 0,
    }));
    const nameOf = (label: number): string => project.shots[index].regions.at(label - 1)?.name ?? 'A region';
    const warnings = warningsOfShot(index, samples, shots.at(-1)?.samples.at(-1), screen, nameOf);
    shots.push({ basis, samples, warnings });
  }
  const comfort = {
    samples: shots.map(({ samples }) => samples),
    warnings: shots.flatMap(({ warnings }) => warnings),
    warningsByShot: shots.map(({ warnings }) => warnings),
  };
  latest = { project, readings, shots, comfort };
  return comfort;
}

export function samplesOfShot(state: EditorState, frame = state.frame): readonly ComfortSample[] {
  return comfortOf(state).samples[shotIndexAt(state.project, frame)];
}

function nearestTo(frame: number, samples: readonly ComfortSample[]): ComfortSample | undefined {
  return samples.toSorted((a, b) => Math.abs(a.frame - frame) - Math.abs(b.frame - frame)).at(0);
}

export const nearestSample = (state: EditorState): ComfortSample | undefined =>
  nearestTo(state.frame, samplesOfShot(state));

/** Eases and following were worked out for the old settings, so they go when the parallax or the convergence does. */
function changeStereo(
  editor: Editor,
  label: string,
  frame: number,
  change: (samples: readonly ComfortSample[], stereo: StereoSettings) => StereoSettings,
): void {
  const samples = samplesOfShot(editor.state, frame);
  if (samples.length === 0) return;
  editor.editShot(
    label,
    (shot) => {
      const stereo = change(samples, { ...shot.stereo });
      if (stereo.parallax !== shot.stereo.parallax || stereo.convergence !== shot.stereo.convergence)
        shot.easeIn = shot.easeOut = shot.follow = undefined;
      Object.assign(shot.stereo, stereo);
      shot.stereoBy = 'artist';
    },
    { frame },
  );
}

/** It changes no more than it must. */
function fitToBudget(editor: Editor, frame: number): void {
  changeStereo(editor, 'Fit to budget', frame, (samples, stereo) =>
    fittedToBudget(samples, stereo, screenOf(editor.state.project.screen)),
  );
}

function floatWindows(editor: Editor, frame = editor.state.frame): void {
  changeStereo(editor, 'Floating window', frame, withFloatingWindows);
}

/** Puts a region on the screen's plane, as it is on this frame or the nearest that it shows in. */
export function convergeOn(editor: Editor, label: number, frame = editor.state.frame): void {
  changeStereo(editor, 'Converge on region', frame, (samples, stereo) => {
    const depthIn = (sample?: ComfortSample): number | undefined =>
      sample?.regions.find((region) => region.label === label)?.depth;
    const depth = depthIn(
      nearestTo(
        frame,
        samples.filter((sample) => depthIn(sample) !== undefined),
      ),
    );
    return { ...stereo, convergence: snapToGrid(stereoParams.convergence, depth ?? stereo.convergence) };
  });
}

function easeAcrossCut(editor: Editor, shot: number): void {
  const { project } = editor.state;
  const { samples } = comfortOf(editor.state);
  const before = samples[shot - 1][samples[shot - 1].length - 1];
  const after = samples[shot][0];
  const [out, into] = convergencesToMeet(before, after, screenOf(project.screen));
  editor.edit(
    'Ease across the cut',
    ({ shots }) => {
      const left = shots[shot - 1];
      const right = shots[shot];
      left.easeOut = clamp(out - before.stereo.convergence + (left.easeOut ?? 0), -1, 1);
      right.easeIn = clamp(into - after.stereo.convergence + (right.easeIn ?? 0), -1, 1);
      left.stereoBy = right.stereoBy = 'artist';
    },
    { frame: after.frame },
  );
}

function putBehind(editor: Editor, frame: number, [top, under]: readonly [number, number]): void {
  editor.editShot(
    'Reorder regions',
    ({ regions }) => void regions.splice(under - 1, 0, ...regions.splice(top - 1, 1)),
    { frame },
  );
}

/** The usual fix comes first. */
export function fixesFor(state: EditorState, { kind, frame, first, shot, labels, label }: Warning): Fix[] {
  if (label !== undefined) {
    const select = (editor: Editor): void => {
      editor.goTo(first);
      editor.select(editor.state.project.shots[shot].regions.at(label - 1)?.id);
    };
    // Its cause may be a key, the outline or the map, which only the artist can tell.
    return [{ label: 'Show the region', apply: select }];
  }
  if (labels) return [{ label: 'Put it behind', apply: (editor) => putBehind(editor, frame, labels) }];
  if (kind === 'jump')
    return [{ label: 'Ease across the cut', apply: (editor) => easeAcrossCut(editor, shot) }];
  if (kind !== 'window') return [{ label: 'Fit to budget', apply: (editor) => fitToBudget(editor, frame) }];
  const { sides, regions } = nearestTo(frame, samplesOfShot(state, frame)) as ComfortSample;
  const cut = regions.find(({ depth }) => Math.abs(depth - Math.max(...sides)) < 0.02);
  const name = cut && state.project.shots[shot].regions.at(cut.label - 1)?.name;
  return [
    { label: 'Floating window', apply: (editor) => floatWindows(editor, frame) },
    ...(cut
      ? [{ label: `Converge on ${name}`, apply: (editor: Editor) => convergeOn(editor, cut.label, frame) }]
      : []),
  ];
}
