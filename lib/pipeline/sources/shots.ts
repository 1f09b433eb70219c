import { inPixelFormat } from '../../media/node/av-frames';
import type { Footage } from '../../media/node/footage';
import { ShotFinder } from '../../segment/shot-finder';
import { withProgress, type JobContext } from '../job-context';

export interface Shots {
  /** The frames that really decoded. */
  readonly frameCount: number;
  readonly cuts: readonly number[];
}

/** Finds the cuts that an import would. Frames that are files already are taken to be one shot. */
export async function findShots(footage: Footage, context: JobContext): Promise<Shots> {
  if (footage.frameAt) return { frameCount: footage.frameCount, cuts: [] };
  const finder = new ShotFinder(footage.size);
  let frameCount = 0;
  for await (const { content } of withProgress(
    inPixelFormat(footage.frames()),
    footage.frameCount,
    context,
  )) {
    finder.add(content);
    frameCount++;
  }
  return { frameCount, cuts: finder.finish().cuts };
}
