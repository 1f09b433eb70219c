import { shrunk } from '../../depth/scene';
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

/** What the editor's Comfort panel would say of a source. */
export async function reportComfort(
  source: Source,
  screenId: string | undefined,
  context: JobContext,
): Promise<ComfortReport> {
  const { frameCount } = source.footage;
  const screen = screenOf(screenId);
  const shots: ComfortSample[][] = [];
  // A shot's last frame is known for that only when the next has come.
  let readLast: (() => ComfortSample) | undefined;
  let frame = 0;
  for await (const { content } of withProgress(viewsOf(source, true), frameCount, context)) {
    const { scene, options } = content;
    const startsShot = scene.framesIntoShot === 0 || frame === 0;
    if (startsShot && readLast) shots.at(-1)?.push(readLast());
    if (startsShot) shots.push([]);
    // A source's scene is valid only until the next.
    const own = frame++;
    const small = structuredClone(shrunk(scene));
    readLast = () => ({ ...readDepth(own, small, options.hints), stereo: scene.stereo });
    if (!startsShot && own % readingSpacing(frameCount) !== 0) continue;
    shots.at(-1)?.push(readLast());
    readLast = undefined;
  }
  if (readLast) shots.at(-1)?.push(readLast());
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
    warnings: findWarnings(shots, screen),
  };
}
