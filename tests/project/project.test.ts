import { expect, test } from 'vitest';
import { encodeMask } from '@/lib/codec/stored-mask';
import { createDepth } from '@/lib/depth/models';
import { depthAt } from '@/lib/project/animation';
import { Assets } from '@/lib/project/assets';
import { CameraPath } from '@/lib/project/camera-path';
import { animate, createProject, createRegion } from '@/lib/project/document';
import { openProject } from '@/lib/project/open';
import { keyedSceneAt } from '@/lib/project/scene-at';
import { disc, iou, maskOf } from '../support/pictures';

const ball = (x) => maskOf(120, 60, disc(x, 30, 15));

function labelled() {
  const project = createProject('Ball', { width: 120, height: 60, frameCount: 30, framesPerSecond: 24 });
  const assets = new Assets();
  const { masks } = assets;
  masks.add('a', encodeMask(ball(20)));
  masks.add('b', encodeMask(ball(100)));
  const region = createRegion('', 'Ball', '#ffffff', 0);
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
  return { project, assets };
}

test('masks are exact on keyframes, held outside them and blended between', () => {
  const { project, assets } = labelled();
  const maskAt = (frame) => keyedSceneAt(project, frame, assets).regions[0].mask;
  expect([0, 10, 20, 29].map(maskAt)).toEqual([20, 20, 100, 100].map(ball));
  expect(iou(maskAt(15), ball(60))).toBeGreaterThan(0.98);
  expect(keyedSceneAt(project, 0, assets).regions.map(({ label }) => label)).toEqual([2]);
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
      (project.shots[0].background = animate(
        createDepth('stage', { mesh: { corners: [], faces: [[0, 1, 2]] } }),
        0,
      )),
    /missing corner/,
  ],
])('a bad project is refused with its cause: %#', (spoil, message) => {
  const { project } = labelled();
  spoil(project);
  expect(() => openProject(project)).toThrow(message);
});

const size = { width: 200, height: 100 };
const pan = CameraPath.of(Array(20).fill([1, 0, 2, 0, 1, -1]));
const triangle = (x, depth = 0) => ({
  corners: [x, 0.5, 0.75].map((across) => ({ x: across, y: 0.5, depth })),
  faces: [[0, 1, 2]],
});

test('keyed numbers run linearly, toggles hold, and both stay put beyond their keys', () => {
  const keys = {
    turn: [
      { frame: 2, value: 10 },
      { frame: 6, value: 50 },
    ],
    onGround: [
      { frame: 2, value: false },
      { frame: 6, value: true },
    ],
  };
  const depth = { ...animate(createDepth('planar'), 0), keys };
  const valuesAt = (frame) => depthAt(depth, frame, pan, size).values;
  expect([0, 3, 5, 9].map(valuesAt).map(({ turn, onGround }) => [turn, onGround])).toEqual([
    [10, false],
    [20, false],
    [40, false],
    [50, true],
  ]);
});

test('corners and a pinned foot follow the camera both ways, unless told not to', () => {
  const stage = animate(createDepth('stage', { mesh: triangle(0.25) }), 10);
  const cornerAt = (depth, frame) => depthAt(depth, frame, pan, size).values.mesh.corners[0];
  expect([cornerAt(stage, 15), cornerAt(stage, 0)]).toEqual([
    { x: 0.3, y: 0.45, depth: 0 },
    { x: 0.15, y: 0.6, depth: 0 },
  ]);
  expect(cornerAt({ ...stage, followsCamera: false }, 15)).toEqual({ x: 0.25, y: 0.5, depth: 0 });
  const pinned = animate(createDepth('planar', { isPinned: true, pinX: 0.5, pinY: 0.9 }), 0);
  expect(depthAt(pinned, 10, pan, size).values).toMatchObject({ pinX: 0.6, pinY: 0.8 });
});

test("between keys, corners take the camera's path and share out the difference", () => {
  const jolt = CameraPath.of([
    [1, 0, 40, 0, 1, 0],
    [1, 0, -40, 0, 1, 0],
  ]);
  const keys = {
    mesh: [
      { frame: 0, value: triangle(0.1) },
      { frame: 2, value: triangle(0.2, 1) },
    ],
  };
  expect(
    depthAt({ ...animate(createDepth('stage'), 0), keys }, 1, jolt, size).values.mesh.corners[0],
  ).toEqual({ x: 0.35, y: 0.5, depth: 0.5 });
});
