import { encodeMask } from '../codec/stored-mask';
import { groundAndSky } from '../depth/mesh-presets';
import { createDepth, modelOf } from '../depth/models';
import { snapToGrid, type NumberParam } from '../depth/params';
import type { Depth } from '../depth/scene';
import {
  animate,
  createProject,
  createRegion,
  newId,
  REGION_COLOURS,
  type Keyframe,
  type Project,
  type Shot,
} from '../project/document';
import { Assets } from '../project/assets';
import { DEMO_FOOTAGE, depthOfDistance, HORIZON_ROW, NEAREST_DEPTH } from './camera';
import { renderDemoMask } from './render';
import { subjects, type Subject } from './subjects';

/** Each subject keeps its shape and moves evenly, so blending between keyframes this far apart follows it. */
const KEYFRAME_SPACING = 19;

function depthFor(subject: Subject): Depth {
  if (!subject.isAirborne) return createDepth('planar');
  const depth = depthOfDistance(subject.place(0).distance - subject.widestRadius / 2);
  return createDepth('planar', {
    onGround: false,
    depth: snapToGrid(modelOf('planar').params.depth as NumberParam, depth),
  });
}

/** The demo shot, labelled as an artist would: a stage, and three cards with a few keyframes each. */
export function createDemoProject(): { project: Project; assets: Assets } {
  const assets = new Assets();
  const keyframesOf = (subject: Subject): Keyframe[] =>
    Array.from({ length: Math.ceil(DEMO_FOOTAGE.frameCount / KEYFRAME_SPACING) }, (_, index) => {
      const keyframe = { frame: index * KEYFRAME_SPACING, mask: newId() };
      assets.masks.add(keyframe.mask, encodeMask(renderDemoMask(subject, keyframe.frame)));
      return keyframe;
    });
  const shot: Shot = {
    start: 0,
    background: animate(
      createDepth('stage', { mesh: groundAndSky(HORIZON_ROW / DEMO_FOOTAGE.height, NEAREST_DEPTH) }),
      0,
    ),
    stereo: { parallax: 2.5, convergence: 0.55, leftWindow: 0, rightWindow: 0 },
    regions: subjects.map((subject, index) => ({
      ...createRegion(newId(), subject.name, REGION_COLOURS[index], 0),
      depth: animate(depthFor(subject), 0),
      isTracked: false,
      keyframes: keyframesOf(subject),
    })),
  };
  return { project: { ...createProject('Demo: the beach', DEMO_FOOTAGE), shots: [shot] }, assets };
}
