import { describe, expect, test } from 'vitest';
import { renderDepth } from '@/lib/depth/depth-map';
import { addFace, insertCorner, removeCorner } from '@/lib/depth/mesh';
import { groundAndSky, meshPresets } from '@/lib/depth/mesh-presets';
import { createDepth, depthModels } from '@/lib/depth/models';
import { maskOf, rectangle } from '../support/pictures';

const ground = createDepth('stage', { mesh: groundAndSky(0.5, 0.8) });
const card = maskOf(200, 100, rectangle(40, 20, 80, 60));

function depthOf(background, ...regions) {
  const { data } = renderDepth({
    width: 200,
    height: 100,
    background,
    regions: regions.map(([mask, depth]) => ({ label: 1, mask, depth })),
  });
  return Object.assign((x, y) => data[y * 200 + x], { data });
}

test('models have the flags of Table II', () => {
  expect(Object.fromEntries(depthModels.map(({ id, flag }) => [id, flag]))).toEqual({
    automatic: 1,
    pixels: 2,
    planar: 3,
    stage: 4,
    face: 5,
    body: 6,
  });
});

describe('planar', () => {
  test('follows Eq. 4 about the standing point, inside its mask only', () => {
    const depth = depthOf(ground, [
      card,
      createDepth('planar', {
        onGround: false,
        depth: 0.5,
        turn: 30,
        lean: 90,
        widthScale: 0.4,
        heightScale: 0.2,
      }),
    ]);
    // The pixel's centre is 30.5 right of the foot at (80, 80), and 49.5 above it.
    expect(depth(110, 30)).toBeCloseTo(0.5 + 0.4 * (30.5 / 80) * 0.5 - 0.2 * (49.5 / 60), 5);
    expect(depth(120, 30)).toBe(0);
  });

  test('stands on the ground, or on a region behind it', () => {
    const standing = [card, createDepth('planar')];
    expect(depthOf(ground, standing)(50, 25)).toBeCloseTo((0.8 * 29.5) / 50, 5);
    const table = [
      maskOf(200, 100, rectangle(0, 70, 200, 20)),
      createDepth('planar', { onGround: false, depth: 0.9 }),
    ];
    expect(depthOf(ground, table, standing)(50, 25)).toBeCloseTo(0.9, 5);
  });

  test('a moved foot reads the ground where it is', () => {
    expect(depthOf(ground, [card, createDepth('planar', { footY: 0.25 })])(50, 25)).toBeCloseTo(
      (0.8 * 44.5) / 50,
      5,
    );
  });
});

describe('stage', () => {
  const stage = (mesh) => depthOf(createDepth('stage', { mesh }));
  const preset = (id) => meshPresets.find((candidate) => candidate.id === id).mesh;

  test('runs linearly between corners', () => {
    const box = stage(preset('box'));
    expect(box(100, 45)).toBeCloseTo(0.25, 5);
    expect(box(19, 45)).toBeCloseTo(0.8 - (0.55 * 19.5) / 40, 5);
  });

  test.each(['groundAndSky', 'corridor', 'corner', 'box'])('%s has no cracks or steps', (id) => {
    const { data } = stage(preset(id));
    const steps = data.map((value, at) =>
      at % 200 && at > 200 ? Math.max(Math.abs(value - data[at - 1]), Math.abs(value - data[at - 200])) : 0,
    );
    expect(Math.max(...steps)).toBeLessThan(0.05);
  });

  test('the nearest face wins, and edges go on where there is none', () => {
    const square = (left, depth) =>
      [
        [left, 0.4],
        [left + 0.3, 0.4],
        [left + 0.3, 0.6],
        [left, 0.6],
      ].map(([x, y]) => ({ x, y, depth }));
    const depth = stage(addFace(addFace({ corners: [], faces: [] }, square(0.2, 0.75)), square(0.4, 0.25)));
    expect([depth(90, 50), depth(130, 50), depth(0, 0), depth(199, 99)]).toEqual([0.75, 0.25, 0.75, 0.25]);
  });

  test('a corner put in a face or on an edge can be taken out again', () => {
    const mesh = preset('box');
    for (const point of [
      { x: 0.5, y: 0.4, depth: 0.6 },
      { x: 0.5, y: 0.161, depth: 0 },
    ]) {
      const inserted = insertCorner(mesh, point, 0.01);
      expect(inserted.corners).toHaveLength(9);
      const sorted = ({ faces }) => faces.map((face) => face.toSorted().join()).sort();
      expect(sorted(removeCorner(inserted, 8))).toEqual(sorted(mesh));
    }
  });
});
