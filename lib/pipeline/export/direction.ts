// What some options need to know of the whole export before its first frame is made.
import { snapToGrid } from '../../depth/params';
import { faded, stereoParams, type StereoSettings } from '../../depth/scene';
import { InputError } from '../../errors';
import { scriptedAt, stereoAt, type DepthScript } from '../../project/stereo-at';
import { fitStereo } from '../../project/stereo-fit';
import { transitionAt } from '../../segment/transitions/transition';
import type { ExportOptions } from '../../settings/export-options';
import { LEAST_SPACING } from '../../stereo/comfort/reading';
import { screenOf } from '../../stereo/comfort/screens';
import type { ComfortSample } from '../../stereo/comfort/warnings';
import { parallaxAt } from '../../stereo/synthesis';
import { sampleShots } from '../files/comfort';
import type { JobContext } from '../job-context';
import type { Source } from '../sources/source';

/** It is worked out once, and handed to every thread and worker. Its frames count from the export's first. */
export interface Direction {
  /** Takes the place of the source's own stereo settings. */
  readonly script?: DepthScript;
  /** The widest strip that an eye makes up at a side, in percent of the width. */
  readonly strip?: number;
  /** Pairs of a time in seconds, and the parallax then of the nearest that subtitles would cover. */
  readonly underSubtitles?: readonly (readonly [number, number])[];
}

/** Readings pass over specks, and over most frames. */
const STRIP_MARGIN = 1.1;
/** In percent of the width. */
const SUBTITLE_CLEARANCE = 0.2;

/** With a fit, the parallax is only its ceiling. */
function overridesIn(options: ExportOptions): Partial<StereoSettings> {
  if (options.fit && options.convergence !== undefined)
    throw new InputError('--fit sets the convergence of each shot itself. Leave out --convergence.');
  return Object.fromEntries(
    Object.entries(stereoParams).flatMap(([name, param]) => {
      const value = options.fit && name === 'parallax' ? undefined : options[name as keyof StereoSettings];
      return value === undefined ? [] : [[name, snapToGrid(param, value)] as const];
    }),
  );
}

/** With the settings of a fit, and then those that the options give. */
export function withStereo(source: Source, options: ExportOptions, { script }: Direction = {}): Source {
  const overrides = overridesIn(options);
  return {
    ...source,
    async sceneAt(frame, shown) {
      const scene = { ...(await source.sceneAt(frame, shown)), ...(script && scriptedAt(script, frame)) };
      const given = faded({ ...scene.stereo, ...overrides }, scene.fadeLevel ?? 1);
      // The scene's own settings have been faded already.
      const changed = Object.keys(overrides).map(
        (name) => [name, given[name as keyof StereoSettings]] as const,
      );
      return { ...scene, stereo: { ...scene.stereo, ...Object.fromEntries(changed) } };
    },
  };
}

function fitted(source: Source, shots: readonly ComfortSample[][], options: ExportOptions): DepthScript {
  const { frameCount, frameRate } = source.footage;
  const script = {
    shots: shots.map(([{ frame, stereo }]) => ({ start: frame, stereo })),
    // A dissolve that the export starts or ends in has only one of its shots here.
    transitions: source.transitions?.filter(({ kind, first, last }) =>
      kind === 'dissolve' ? first > 0 && last + 1 < frameCount : last >= 0 && first < frameCount,
    ),
    footage: { frameCount, framesPerSecond: frameRate.num / frameRate.den },
  };
  const found = fitStereo(script, shots, { screen: screenOf(options.fit), ceiling: options.parallax });
  return { ...script, shots: script.shots.map((shot, index) => found[index] ?? shot) };
}

/** It reads the depth of the whole source, if the options need that. */
export async function directionFor(
  source: Source,
  options: ExportOptions,
  context: JobContext,
): Promise<Direction> {
  if (!options.fit && !options.cropEdges && !options.drawSubtitles) return {};
  const shots = await sampleShots(withStereo(source, options), LEAST_SPACING, {
    ...context,
    onProgress: (done, total) => context.onProgress?.(done, total, 'frames measured'),
  });
  const script = options.fit && shots.length > 0 ? fitted(source, shots, options) : undefined;
  const samples = shots
    .flat()
    .map((sample) => (script ? { ...sample, stereo: stereoAt(script, sample.frame) } : sample));
  if (script) {
    const lit = samples.filter(({ frame }) => !transitionAt(script.transitions, frame));
    const parallaxes = (lit.length > 0 ? lit : samples)
      .map(({ stereo }) => stereo.parallax)
      .sort((a, b) => a - b);
    const range = [...new Set([parallaxes[0], parallaxes[parallaxes.length - 1]])].join('% to ');
    context.onRemark?.(`Fitted for --screen ${options.fit}, with a parallax of ${range}%.`);
  }
  const widest = samples.reduce(
    (most, { nearest, farthest, stereo }) =>
      Math.max(most, -parallaxAt(nearest, stereo), parallaxAt(farthest, stereo)),
    0,
  );
  return {
    script,
    strip: options.cropEdges ? (STRIP_MARGIN * widest) / 2 : undefined,
    underSubtitles: options.drawSubtitles
      ? samples.map(({ frame, underSubtitles, stereo }) => [
          source.footage.secondsAt(frame),
          Number(parallaxAt(underSubtitles, stereo).toFixed(2)),
        ])
      : undefined,
  };
}

/** Just in front of all that passes under subtitles while they show, and never behind the screen. */
export function subtitleParallax({ underSubtitles = [] }: Direction, start: number, end: number): number {
  const from = underSubtitles.findLastIndex(([seconds]) => seconds <= start);
  const to = underSubtitles.findIndex(([seconds]) => seconds >= end);
  return underSubtitles
    .slice(Math.max(0, from), to < 0 ? undefined : to + 1)
    .reduce((least, [, parallax]) => Math.min(least, parallax - SUBTITLE_CLEARANCE), 0);
}
