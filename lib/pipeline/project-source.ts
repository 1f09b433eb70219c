import { DEMO_FOOTAGE } from '../demo/camera';
import { createDemoProject } from '../demo/project';
import { renderDemoPicture } from '../demo/render';
import { skipping, type Footage } from '../media/node/footage';
import { pictureFootage } from '../media/node/picture-footage';
import type { Project } from '../project/document';
import type { Assets } from '../project/assets';
import { sceneAt } from '../project/scene-at';
import { spansToTrack } from '../project/tracks';
import type { Source } from './source';

/** A project numbers the frames that decoded. Where damage has cost some, only decoding from the start finds the same numbers. */
function numberedAs({ footage: { frameCount } }: Project, footage: Footage): Footage {
  if (frameCount === footage.frameCount) return footage;
  return {
    ...footage,
    pictures: (from = 0) => skipping(from, footage.pictures()),
    yuvImages: (from = 0) => skipping(from, footage.yuvImages()),
  };
}

export function projectSource(
  project: Project,
  assets: Assets,
  footage: Footage,
  inputs: readonly string[],
): Source {
  const untracked = spansToTrack(project).reduce((sum, span) => sum + assets.tracks.framesLeft(span), 0);
  const unfinished = `Tracking has ${untracked} masks still to make, so those are only blended between keyframes. Let it finish in the editor.`;
  return {
    footage: {
      ...numberedAs(project, footage),
      notices: [...footage.notices, ...(untracked > 0 ? [unfinished] : [])],
    },
    inputs,
    sceneAt: (frame) => sceneAt(project, frame, assets),
  };
}

export function demoFootage(): Footage {
  const { width, height, ...timing } = DEMO_FOOTAGE;
  return pictureFootage({ name: 'The demo', size: { width, height }, ...timing }, renderDemoPicture);
}

export function demoSource(): Source {
  const { project, assets } = createDemoProject();
  return projectSource(project, assets, demoFootage(), []);
}
