import { existsSync } from 'node:fs';
import { DepthCarrier, mixCarried, type Carried } from '../../depth/carry/carrier';
import { guideOf } from '../../depth/carry/dense-flow';
import { mended } from '../../depth/carry/mend';
import { mapOfPlane } from '../../depth/pixels';
import type { Picture } from '../../image/picture';
import type { Plane } from '../../image/plane';
import type { Footage } from '../../media/node/footage';
import { lengthOf, type FrameRange } from '../../project/document';
import type { JobContext } from '../job-context';
import { storedMapPath, writeStoredMap } from '../sources/depth-store';
import type { OpenedKeys } from './key-files';
import { smallPictures } from './small-pictures';
import { Spool } from './spool';

/** Depth that has been carried backwards waits in memory up to this, and beyond it on disk. */
const HELD_BYTES = 256e6;

/**
 * Writes a map to `home` for every frame of these shots, each of which has a key. The first is of the frame `origin`.
 * Stretches that an earlier run finished are passed over.
 */
export async function carryKeys(
  { home, origin, shots }: { home: string; origin: number; shots: readonly FrameRange[] },
  keys: OpenedKeys,
  footage: Footage,
  { signal, onProgress }: JobContext,
): Promise<void> {
  const { size } = keys;
  const total = shots.reduce((sum, shot) => sum + lengthOf(shot), 0);
  let done = 0;

  async function write(frame: number, depth: Plane): Promise<void> {
    await writeStoredMap(home, frame - origin, mapOfPlane(depth));
    onProgress?.(++done, total);
  }

  /** On each frame after `key`, up to `end`. */
  async function* carriedFrom(key: number, end: number): AsyncGenerator<[number, Carried, Picture], void> {
    let carrier: DepthCarrier | undefined;
    let frame = key;
    for await (const picture of smallPictures(footage, size, key, end)) {
      signal?.throwIfAborted();
      if (carrier) yield [(frame += Math.sign(end - key)), carrier.next(guideOf(picture)), picture];
      else carrier = new DepthCarrier({ guide: guideOf(picture), depth: await keys.depthAt(key) });
    }
  }

  /** With `next`, the key just beyond `end`, it is mixed with what is carried back from there. */
  async function carry(key: number, end: number, next?: number): Promise<void> {
    if (key === end) return;
    if (existsSync(storedMapPath(home, end - origin))) return void (done += Math.abs(end - key));
    const backwards = new Spool<Carried>(home, Math.floor(HELD_BYTES / (8 * size.width * size.height)));
    if (next !== undefined)
      for await (const [, carried] of carriedFrom(next, key + 1)) await backwards.push(carried);
    for await (const [frame, carried, picture] of carriedFrom(key, end)) {
      const other = await backwards.pop();
      const both =
        other && next !== undefined ? mixCarried(carried, other, (frame - key) / (next - key)) : carried;
      await write(frame, mended(both, picture));
    }
  }

  for (const { first, last } of shots) {
    const own = keys.frames.filter((frame) => frame >= first && frame <= last);
    await carry(own[0], first);
    for (const [at, key] of own.entries()) {
      const next = own.at(at + 1);
      await write(key, await keys.depthAt(key));
      await carry(key, next === undefined ? last : next - 1, next);
    }
  }
}
