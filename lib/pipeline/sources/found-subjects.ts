// Subjects that were found for an export lie in a folder, with a file for each shot.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { decodeMask } from '../../codec/stored-mask';
import type { SceneRegion } from '../../depth/scene';
import type { Size } from '../../image/geometry';
import { depthAt } from '../../project/animation';
import { CameraPath } from '../../project/camera-path';
import type { AnimatedDepth, FrameRange } from '../../project/document';
import { base64ToBytes } from '../../project/mask-library';

export interface StoredSubjects {
  readonly home: string;
  readonly shots: readonly FrameRange[];
}

export interface StoredSubject {
  readonly rank: number;
  readonly depth: AnimatedDepth;
  /** For each frame of its shot, as base64. */
  readonly masks: readonly string[];
}

export const subjectsFileOf = (home: string, { first }: FrameRange): string => join(home, `${first}.json`);

/** A frame's subjects from back to front, labelled from `firstLabel` by how much they show. It holds one shot's at a time. */
export function readSubjects(
  { home, shots }: StoredSubjects,
  size: Size,
  firstLabel: number,
): (frame: number) => Promise<SceneRegion[]> {
  const camera = new CameraPath();
  let held: { shot: FrameRange; subjects: StoredSubject[] } | undefined;
  return async (frame) => {
    const shot = shots.find(({ first, last }) => frame >= first && frame <= last);
    if (!shot) return [];
    if (held?.shot !== shot)
      held = {
        shot,
        subjects: JSON.parse(await readFile(subjectsFileOf(home, shot), 'utf8')) as StoredSubject[],
      };
    return held.subjects.map(({ rank, depth, masks }) => ({
      label: firstLabel + rank,
      mask: decodeMask(base64ToBytes(masks[frame - shot.first])),
      depth: depthAt(depth, frame, camera, size),
      isOfInterest: true,
    }));
  };
}
