import { blendMasks } from '../contour/blend';
import type { Scene } from '../depth/scene';
import type { Mask } from '../image/mask';
import { depthAt } from './animation';
import type { Assets } from './assets';
import { shotAt, type Project, type Region } from './document';
import { stereoAt } from './stereo-at';
import { trackedAt } from './tracks';

/**
 * A keyframe's own mask, or else the tracked one. Until there is one, the shape is blended between
 * keyframes, and held before the first and after the last.
 */
export function maskAt(region: Region, frame: number, { masks, tracks }: Assets): Mask | undefined {
  const tracked = trackedAt(region, frame, tracks);
  if (tracked) return masks.unpack(tracked.mask);
  const before = region.keyframes.findLast((keyframe) => keyframe.frame <= frame);
  const after = region.keyframes.find((keyframe) => keyframe.frame >= frame);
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
export function keyedSceneAt(project: Project, frame: number, assets: Assets): Scene {
  const { start, background, regions } = shotAt(project, frame);
  const { width, height } = project.footage;
  return {
    width,
    height,
    background: depthAt(background, frame, assets.camera, project.footage),
    stereo: stereoAt(project, frame),
    ...(project.bars?.areKept && { active: project.bars.active }),
    framesIntoShot: frame - start,
    regions: regions.flatMap((region, index) => {
      const mask = region.isHidden ? undefined : maskAt(region, frame, assets);
      if (!mask) return [];
      return {
        label: index + 1,
        mask,
        depth: depthAt(region.depth, frame, assets.camera, project.footage),
        isOfInterest: region.isOfInterest,
      };
    }),
  };
}
