import { shrunk } from '../../depth/scene';
import { easeShare } from '../../project/stereo-at';
import { readDepth, readingSpacing } from '../../stereo/comfort/reading';
import { screenOf } from '../../stereo/comfort/screens';
import { findWarnings, type ComfortSample, type Warning } from '../../stereo/comfort/warnings';
import { parallaxAt } from '../../stereo/synthesis';
import { viewsOf } from '../sources/render';
import { withProgress, type JobContext } from '../job-context';
import type { Source } from '../sources/source';

export interface ComfortReport {
  readonly screen: string;
  /** The most parallax found on each side of the screen, in percent of the width. */
  readonly inFront: number;
  readonly behind: number;
  readonly warnings: readonly Warning[];
}

/** Shot by shot: its first and last frames, and those between whose numbers are multiples of `spacing`. */
export async function sampleShots(
  source: Source,
  spacing: number,
  context: JobContext,
): Promise<ComfortSample[][]> {
  const shots: ComfortSample[][] = [];
  // A shot's last frame is known for that only when the next has come.
  let readLast: (() => ComfortSample) | undefined;
  let frame = 0;
  for await (const { content } of withProgress(viewsOf(source, true), source.footage.frameCount, context)) {
    const { scene, options } = content;
    const startsShot = scene.framesIntoShot === 0 || frame === 0;
    if (startsShot && readLast) shots.at(-1)?.push(readLast());
    if (startsShot) shots.push([]);
    // A source's scene is valid only until the next.
    const own = frame++;
    const small = structuredClone(shrunk(scene));
    readLast = () => ({ ...readDepth(own, small, options.hints), stereo: scene.stereo });
    if (!startsShot && own % spacing !== 0) continue;
    shots.at(-1)?.push(readLast());
    readLast = undefined;
  }
  if (readLast) shots.at(-1)?.push(readLast());
  return shots;
}

/** A stream does not say where it eases. It is taken to where, close to a cut, its convergence is not yet what it settles on. */
function withEases(shots: readonly ComfortSample[][], framesPerSecond: number): ComfortSample[][] {
  return shots.map((samples, shot) => {
    const range = { first: samples[0].frame, last: samples[samples.length - 1].frame };
    const isEarly = (frame: number): boolean =>
      shot > 0 && easeShare(frame - range.first, range, framesPerSecond) > 0;
    const isLate = (frame: number): boolean =>
      shot < shots.length - 1 && easeShare(range.last - frame, range, framesPerSecond) > 0;
    const settled = samples.filter(({ frame }) => !isEarly(frame) && !isLate(frame));
    return samples.map((sample) => {
      const nearest = isEarly(sample.frame)
        ? settled.at(0)
        : isLate(sample.frame)
          ? settled.at(-1)
          : undefined;
      return { ...sample, isEasing: nearest && nearest.stereo.convergence !== sample.stereo.convergence };
    });
  });
}

/** What the editor's Comfort panel would say of a source. */
export async function reportComfort(
  source: Source,
  screenId: string | undefined,
  context: JobContext,
): Promise<ComfortReport> {
  const { frameCount, frameRate } = source.footage;
  const screen = screenOf(screenId);
  const shots = await sampleShots(source, readingSpacing(frameCount), context);
  const most = (measure: (sample: ComfortSample) => number): number =>
    Number(
      shots
        .flat()
        .reduce((worst, sample) => Math.max(worst, measure(sample)), 0)
        .toFixed(2),
    );
  return {
    screen: screen.id,
    inFront: most(({ nearest, stereo }) => -parallaxAt(nearest, stereo)),
    behind: most(({ farthest, stereo }) => parallaxAt(farthest, stereo)),
    warnings: findWarnings(withEases(shots, frameRate.num / frameRate.den), screen),
  };
}
