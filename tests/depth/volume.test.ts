import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { renderDepth } from '@/lib/depth/depth-map';
import { JOINT_NAMES } from '@/lib/depth/figure';
import { footprintOf } from '@/lib/depth/footprint';
import { anglesOf, axesOf } from '@/lib/depth/head';
import { changeCorner } from '@/lib/depth/mesh';
import { createDepth, depthModels, modelOf } from '@/lib/depth/models';
import { anyMask, disc, maskOf, rectangle } from '../support/pictures';

const size = { width: 200, height: 200 };
const FLOATING = { onGround: false, depth: 0.4 };

function depthOf(mask, model, values, behind = 0) {
  const regions = [{ label: 1, mask, depth: createDepth(model, values) }];
  const { data } = renderDepth({
    width: mask.width,
    height: mask.height,
    background: createDepth('planar', { depth: behind }),
    regions,
  });
  return Object.assign((x, y) => data[y * mask.width + x], { data });
}

test.each(depthModels.map(({ id }) => id))('%s, rounded, fills any mask exactly and stays in range', (id) => {
  fc.assert(
    fc.property(anyMask, (mask) => {
      const { data } = depthOf(mask, id, {
        rounding: 0.5,
        ...('onGround' in modelOf(id).params && FLOATING),
      });
      expect(data.every((depth, at) => (mask.data[at] ? depth >= 0 && depth <= 1 : depth === 0))).toBe(true);
      if (id === 'face' || id === 'body')
        expect(data.every((depth, at) => depth > 0.3 === (mask.data[at] === 1))).toBe(true);
    }),
    { numRuns: 25 },
  );
});

describe('rounding', () => {
  test('makes a disc a hemisphere', () => {
    const depth = depthOf(maskOf(200, 200, disc(100, 100, 80)), 'planar', { ...FLOATING, rounding: 0.3 });
    for (const away of [0, 30, 50, 70])
      expect(Math.abs((depth(100 + away, 100) - 0.4) / 0.3 - Math.sqrt(1 - (away / 80) ** 2))).toBeLessThan(
        0.06,
      );
  });

  test('leaves a thin limb thin, and stays open where the picture cuts it off', () => {
    const depth = depthOf(
      maskOf(200, 200, (x, y) => rectangle(60, 40, 80, 160)(x, y) || rectangle(0, 60, 60, 16)(x, y)),
      'planar',
      { ...FLOATING, rounding: 0.3 },
    );
    expect(depth(100, 199)).toBeCloseTo(0.7, 2);
    expect(depth(20, 68)).toBeLessThan(0.48);
  });

  test('steps back from the nearest ground rather than be cut flat', () => {
    const depth = depthOf(maskOf(200, 200, disc(100, 100, 80)), 'planar', { rounding: 0.2 }, 1);
    expect([depth(100, 100), depth(150, 100) < 0.97]).toEqual([expect.closeTo(1, 2), true]);
  });
});

describe('the face', () => {
  const whole = maskOf(200, 200, () => true);
  const placed = { ...FLOATING, relief: 0.3, size: 0.8 };
  const nearestIn = ({ data }) =>
    ((at) => [at % 200, Math.floor(at / 200)])(data.indexOf(data.reduce((a, b) => Math.max(a, b))));

  test('has a nose in front, eyes set back, and nothing around it', () => {
    const depth = depthOf(whole, 'face', placed);
    expect(nearestIn(depth)).toEqual([expect.closeTo(100, -0.7), expect.closeTo(120, -1)]);
    expect(depth(100, 120)).toBeCloseTo(0.7, 1);
    expect(depth(78, 98)).toBeLessThan(Math.min(depth(78, 80), depth(78, 122), depth(100, 100)));
    expect(depth(70, 110)).toBeCloseTo(depth(129, 110), 2);
    expect(depth(3, 3)).toBeCloseTo(0.4, 2);
  });

  test('turns to the right and nods down as its hints say', () => {
    expect(nearestIn(depthOf(whole, 'face', { ...placed, turn: 20 }))[0]).toBeGreaterThan(115);
    const chinLead = (nod) =>
      ((depth) => depth(100, 155) - depth(100, 60))(depthOf(whole, 'face', { ...placed, nod }));
    expect(chinLead(-20)).toBeGreaterThan(chinLead(0) + 0.05);
  });

  test('its handles stay under the pointer', () => {
    const handleOf = (values, id) =>
      modelOf('face')
        .gizmo(values, { footprint: footprintOf(whole), size, pixelSize: 1 })
        .handles.find((each) => each.id === id);
    for (const [id, to] of [
      ['nose', { x: 130, y: 90 }],
      ['crown', { x: 130, y: 40 }],
      ['middle', { x: 20, y: 30 }],
    ]) {
      const { values } = createDepth('face', { ...placed, tilt: 25 });
      expect(handleOf({ ...values, ...handleOf(values, id).dragTo(to) }, id).at).toEqual({
        x: expect.closeTo(to.x),
        y: expect.closeTo(to.y),
      });
    }
  });

  test('angles come back from their axes', () => {
    expect(anglesOf(axesOf({ turn: -100, nod: 33, tilt: 150 }))).toEqual({
      turn: expect.closeTo(-100),
      nod: expect.closeTo(33),
      tilt: expect.closeTo(150),
    });
  });
});

test('a body has a round trunk, and an arm held before it takes the depth of its wrist', () => {
  const box = { left: 60, top: 0, width: 80, height: 200 };
  const mask = maskOf(200, 200, rectangle(60, 0, 80, 200));
  const { joints } = modelOf('body').placedIn(box, size);
  const values = { ...FLOATING, thickness: 0.1, reach: 0.3 };
  const standing = depthOf(mask, 'body', { ...values, joints });
  expect([standing(100, 75), standing(62, 190)]).toEqual([expect.closeTo(0.5, 1), expect.closeTo(0.4, 1)]);
  const reaching = depthOf(mask, 'body', {
    ...values,
    joints: changeCorner(joints, JOINT_NAMES.indexOf('Left wrist'), { x: 0.5, y: 0.375, depth: 1 }),
  });
  expect(reaching(100, 75)).toBeGreaterThan(0.65);
  expect(reaching(90, 150)).toBeCloseTo(standing(90, 150), 3);
});
