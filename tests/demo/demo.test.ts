import { expect, test } from 'vitest';
import { createDemoProject } from '@/lib/demo/project';
import { renderDemoMask, renderTrueDepth } from '@/lib/demo/render';
import { subjects } from '@/lib/demo/subjects';
import { renderDepth } from '@/lib/depth/depth-map';
import { openProject } from '@/lib/project/open';
import { keyedSceneAt } from '@/lib/project/scene-at';
import { iou } from '../support/pictures';

const { project, assets } = createDemoProject();

test('the demo is a valid project', () => expect(openProject(project)).toEqual(project));

test.each([0, 10, 47, 86, 95])("the demo's labels match the rendered world at frame %i", (frame) => {
  const scene = keyedSceneAt(project, frame, assets);
  subjects.forEach((subject, index) =>
    expect(iou(scene.regions[index].mask, renderDemoMask(subject, frame))).toBeGreaterThan(0.96),
  );
  const truth = renderTrueDepth(frame).data;
  const errors = renderDepth(scene)
    .data.map((depth, at) => Math.abs(depth - truth[at]))
    .sort();
  expect(errors[Math.floor(errors.length * 0.995)]).toBeLessThan(0.07);
});
