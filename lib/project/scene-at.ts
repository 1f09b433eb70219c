import { blendMasks } from '../contour/blend';
import type { Scene } from '../depth/scene';
import type { Mask } from '../image/mask';
import { shotAt, type Project, type Region } from './document';
import type { MaskLibrary } from './mask-library';

/** Between keyframes a region's shape is blended; before the first and after the last it holds. */
export function maskAt({ keyframes }: Region, frame: number, masks: MaskLibrary): Mask | undefined {
  const before = keyframes.findLast((keyframe) => keyframe.frame <= frame);
  const after = keyframes.find((keyframe) => keyframe.frame >= frame);
  if (before && after && before !== after) {
    return blendMasks(
      masks.mask(before.mask),
      masks.mask(after.mask),
      (frame - before.frame) / (after.frame - before.frame),
    );
  }
  const held = before ?? after;
  return held && masks.mask(held.mask);
}

/** A region's label is its place in the shot's list, from 1. */
export function sceneAt(project: Project, frame: number, masks: MaskLibrary): Scene {
  const { background, regions, stereo } = shotAt(project, frame);
  return {
    width: project.footage.width,
    height: project.footage.height,
    background,
    stereo,
    regions: regions.flatMap((region, index) => {
      const mask = maskAt(region, frame, masks);
      return mask ? [{ label: index + 1, mask, depth: region.depth }] : [];
    }),
  };
}
