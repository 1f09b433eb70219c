import { join } from 'node:path';
import { DEMO_FOOTAGE } from '../../demo/camera';
import { createDemoProject } from '../../demo/project';
import { renderDemoPicture } from '../../demo/render';
import { DissolveEnds } from '../../depth/dissolve';
import { HintReader } from '../../depth/monocular/hint-reader';
import { STEADY_FRAMES } from '../../depth/monocular/steady-hints';
import { DepthReader } from '../../media/depth-reader';
import { FrameSource } from '../../media/frame-source';
import { numberedAs, type Footage } from '../../media/node/footage';
import { openProjectFootage } from '../../media/node/open-footage';
import { pictureFootage } from '../../media/node/picture-footage';
import { shotAt, type ImportedDepth, type Project, type Shot } from '../../project/document';
import { Assets, type AssetTexts } from '../../project/assets';
import { uncarriedStrokes } from '../../project/paint';
import { sceneAt } from '../../project/scene-at';
import { spansOfShot, spansToTrack } from '../../project/tracks';
import { plural } from '../../words';
import { DepthStore } from './depth-store';
import type { Source } from './source';
import { trackStoreIn, type TrackedFile } from './tracked-file';

/** A stored project as it stood at one moment, which later edits do not change. */
export interface ProjectRecipe extends AssetTexts {
  readonly kind: 'project';
  readonly project: Project;
  readonly trackedFile?: TrackedFile & { readonly path: string };
  readonly path: string;
  /** It holds a folder for each depth, named by its id. */
  readonly depthsFolder: string;
}

export function projectSource(
  project: Project,
  assets: Assets,
  footage: Footage,
  inputs: readonly string[],
  /** The folder of each of its depths. */
  depthHome: (id: string) => string,
): Source {
  const numbered = numberedAs(project.footage.frameCount, footage);
  const untracked = spansToTrack(project).reduce((sum, span) => sum + assets.tracks.framesLeft(span), 0);
  const unfinished = `Tracking has ${untracked} masks still to make, so those are only blended between keyframes. Let it finish in the editor.`;
  const uncarried = uncarriedStrokes(project).length;
  const unmoved = `${plural(uncarried, 'stroke')} of paint will stay in place, as the editor has not yet carried them through their shots.`;
  const pictures = new FrameSource(numbered, STEADY_FRAMES, false);
  const { pictureAt } = pictures;
  const hints = new HintReader(pictures.frameAt);

  const depths = new DepthReader(
    (depth: ImportedDepth) => new DepthStore(depthHome(depth.id), depth),
    footage.size,
    pictureAt,
  );
  const importedMapAt = depths.mapAt.bind(depths);
  const trackedOn = assets.tracks.on.bind(assets.tracks);
  const dissolveEnds = new DissolveEnds();
  let heldShot: Shot | undefined;

  return {
    footage: {
      ...numbered,
      notices: [
        ...footage.notices,
        ...(untracked > 0 ? [unfinished] : []),
        ...(uncarried > 0 ? [unmoved] : []),
      ],
    },
    inputs,
    cuts: project.shots.map(({ start }) => start),
    transitions: project.transitions,
    async sceneAt(frame, { content }) {
      pictures.offer(frame, content);
      const shot = shotAt(project, frame);
      if (shot !== heldShot) await assets.tracks.hold(spansOfShot(project, frame).map(({ id }) => id));
      heldShot = shot;
      return sceneAt(project, frame, { assets, hints, dissolveEnds, pictureAt, importedMapAt, trackedOn });
    },
    close: async () => void (await Promise.all([depths.close(), pictures.close()])),
  };
}

export async function openProjectSource(recipe: ProjectRecipe): Promise<Source> {
  const { project, path, depthsFolder, trackedFile } = recipe;
  const footage = await openProjectFootage(path, project.footage);
  const assets = new Assets(recipe, trackedFile && trackStoreIn(trackedFile.path, trackedFile));
  return projectSource(project, assets, footage, [path], (id) => join(depthsFolder, id));
}

export function demoFootage(): Footage {
  const { width, height, ...timing } = DEMO_FOOTAGE;
  return pictureFootage({ name: 'The demo', size: { width, height }, ...timing }, renderDemoPicture);
}

export function demoSource(): Source {
  const { project, assets } = createDemoProject();
  return projectSource(project, assets, demoFootage(), [], (id) => id);
}
