import { expect, test } from 'vitest';
import { encodeMask } from '@/lib/codec/stored-mask';
import { createDepth } from '@/lib/depth/models';
import { createProject } from '@/lib/project/document';
import { MaskLibrary } from '@/lib/project/mask-library';
import { openProject } from '@/lib/project/open';
import { sceneAt } from '@/lib/project/scene-at';
import { disc, iou, maskOf } from '../support/pictures';

const ball = (x) => maskOf(120, 60, disc(x, 30, 15));

function labelled() {
  const project = createProject('Ball', { width: 120, height: 60, frameCount: 30, framesPerSecond: 24 });
  const masks = new MaskLibrary();
  masks.add('a', encodeMask(ball(20)));
  masks.add('b', encodeMask(ball(100)));
  const region = { name: 'Ball', colour: '#ffffff', depth: createDepth('planar') };
  project.shots[0].regions.push(
    { ...region, id: 'unused', keyframes: [] },
    {
      ...region,
      id: 'ball',
      keyframes: [
        { frame: 10, mask: 'a' },
        { frame: 20, mask: 'b' },
      ],
    },
  );
  return { project, masks };
}

test('masks are exact on keyframes, held outside them and blended between', () => {
  const { project, masks } = labelled();
  const maskAt = (frame) => sceneAt(project, frame, masks).regions[0].mask;
  expect([0, 10, 20, 29].map(maskAt)).toEqual([20, 20, 100, 100].map(ball));
  expect(iou(maskAt(15), ball(60))).toBeGreaterThan(0.98);
  expect(sceneAt(project, 0, masks).regions.map(({ label }) => label)).toEqual([2]);
});

test('a project comes through JSON unchanged', () => {
  const { project } = labelled();
  expect(openProject(JSON.parse(JSON.stringify(project)))).toEqual(project);
});

test.each([
  [(project) => (project.version = 99), /newer Relievo \(project version 99\)/],
  [(project) => (project.shots[0].stereo.parallax = 50), /shots\.0\.stereo\.parallax/],
  [(project) => project.shots[0].regions[1].keyframes.reverse(), /frame order/],
  [
    (project) =>
      (project.shots[0].background = createDepth('stage', { mesh: { corners: [], faces: [[0, 1, 2]] } })),
    /missing corner/,
  ],
])('a bad project is refused with its cause: %#', (spoil, message) => {
  const { project } = labelled();
  spoil(project);
  expect(() => openProject(project)).toThrow(message);
});
