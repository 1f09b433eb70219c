import { DEMO_FOOTAGE } from '../demo/camera';
import { createDemoProject } from '../demo/project';
import { renderDemoPicture } from '../demo/render';
import { readsPixels } from '../depth/depth-map';
import { skipping, type Footage } from '../media/node/footage';
import { pictureFootage } from '../media/node/picture-footage';
import { importedDepthAt, type Project } from '../project/document';
import type { Assets } from '../project/assets';
import { sceneAt } from '../project/scene-at';
import { spansToTrack } from '../project/tracks';
import { DepthFeed, openStoredDepth, type PlacedDepth } from './imported-depth';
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
  /** Where an imported depth's files are. */
  depthFolder: (id: string) => string,
): Source {
  const numbered = numberedAs(project, footage);
  const feed = new DepthFeed(numbered);
  let open: { id: string; placed: PlacedDepth } | undefined;
  const untracked = spansToTrack(project).reduce((sum, span) => sum + assets.tracks.framesLeft(span), 0);
  const unfinished = `Tracking has ${untracked} masks still to make, so those are only blended between keyframes. Let it finish in the editor.`;
  return {
    footage: {
      ...numbered,
      notices: [...footage.notices, ...(untracked > 0 ? [unfinished] : [])],
    },
    inputs,
    async sceneAt(frame) {
      const [scene, imported] = [sceneAt(project, frame, assets), importedDepthAt(project, frame)];
      if (!imported || !readsPixels(scene)) return scene;
      if (open?.id !== imported.id)
        open = {
          id: imported.id,
          placed: { ...imported, depth: await openStoredDepth(depthFolder(imported.id), imported.name) },
        };
      return { ...scene, pixels: await feed.mapAt(open.placed, frame) };
    },
    close: () => feed.close(),
  };
}

export function demoFootage(): Footage {
  const { width, height, ...timing } = DEMO_FOOTAGE;
  return pictureFootage({ name: 'The demo', size: { width, height }, ...timing }, renderDemoPicture);
}

export function demoSource(): Source {
  const { project, assets } = createDemoProject();
  return projectSource(project, assets, demoFootage(), [], (id) => id);
}
