import { DEMO_FOOTAGE } from '../demo/camera';
import { createDemoProject } from '../demo/project';
import { renderDemoPicture } from '../demo/render';
import type { Footage } from '../media/node/footage';
import { pictureFootage } from '../media/node/picture-footage';
import type { Project } from '../project/document';
import type { MaskLibrary } from '../project/mask-library';
import { sceneAt } from '../project/scene-at';
import type { Source } from './source';

export function projectSource(
  project: Project,
  masks: MaskLibrary,
  footage: Footage,
  inputs: readonly string[],
): Source {
  return { footage, inputs, sceneAt: (frame) => sceneAt(project, frame, masks) };
}

export function demoFootage(): Footage {
  const { width, height, ...timing } = DEMO_FOOTAGE;
  return pictureFootage({ name: 'The demo', size: { width, height }, ...timing }, renderDemoPicture);
}

export function demoSource(): Source {
  const { project, masks } = createDemoProject();
  return projectSource(project, masks, demoFootage(), []);
}
