import fc from 'fast-check';
import { expect, test } from 'vitest';
import { renderDepth } from '@/lib/depth/depth-map';
import { withRegionsOnMap } from '@/lib/depth/directing';
import { curved, curveFavouring, curveThrough } from '@/lib/depth/directing/curve';
import { createDepth } from '@/lib/depth/models';
import { mapOfPlane } from '@/lib/depth/pixels';
import { boxBlur } from '@/lib/image/filters';
import { planeOf } from '@/lib/image/plane';
import { awkwardMasks, disc, maskOf, rectangle } from '../support/pictures';

const size = { width: 400, height: 200 };
const body = disc(200, 80, 50);
const isSubject = (x, y) => body(x, y) || rectangle(198, 120, 4, 60)(x, y);
const mask = maskOf(400, 200, isSubject);
const plane = (depthAt) => planeOf(size, (pixel) => depthAt(pixel % 400, Math.floor(pixel / 400)));
const ownDepth = (x) => 0.7 + (x - 200) / 1000;
/** As a network sees it: blurred, two pixels off, and without the thin leg. */
const pixels = mapOfPlane(
  boxBlur(
    plane((x, y) => (body(x - 2, y) ? ownDepth(x) : 0.2)),
    2,
  ),
);

function depthWith(depth, change, steadyLevels) {
  const scene = {
    ...size,
    background: createDepth('pixels'),
    regions: [{ label: 1, mask, depth }],
    pixels,
    ...change,
  };
  const { data } = renderDepth(withRegionsOnMap(scene, steadyLevels));
  return Object.assign((x, y) => data[y * 400 + x], { data });
}

test("a region keeps the map's relief, with its edge made exact on both sides and its thin parts restored", () => {
  const { data } = depthWith(createDepth('relief'));
  const truth = plane((x, y) => (isSubject(x, y) ? ownDepth(x) : 0.2));
  const wrongIn = (levels) => levels.filter((level, at) => Math.abs(level - truth.data[at]) > 0.1).length;
  expect(wrongIn(Float32Array.from(pixels.data, (level) => level / 65535))).toBeGreaterThan(1000);
  expect(wrongIn(data)).toBe(0);
  for (const x of [170, 200, 230]) expect(data[80 * 400 + x]).toBeCloseTo(ownDepth(x), 4);
});

test.each([
  [{ pull: 0.15 }, 0.85, 0.06],
  [{ pull: -0.3 }, 0.4, 0.06],
  [{ relief: 0 }, 0.7, 0],
  [{ relief: 3 }, 0.7, 0.18],
  [{ steady: 1 }, 0.5, 0.06],
  [{ steady: 0.5 }, 0.6, 0.06],
])('with %j its middle is at %f and its own range is %f', (values, middle, range) => {
  const at = depthWith(createDepth('relief', values), {}, new Map([[1, 0.5]]));
  expect([at(200, 80), at(230, 80) - at(170, 80), at(300, 80)]).toEqual(
    [middle, range, 0.2].map((level) => expect.closeTo(level, 2)),
  );
});

test("it follows the background's range, and a model in its place leaves no halo of the map's", () => {
  expect(
    depthWith(createDepth('relief'), { background: createDepth('pixels', { near: 0.5 }) })(200, 80),
  ).toBeCloseTo(0.35, 2);
  const at = depthWith(createDepth('planar', { onGround: false, depth: 0.4 }));
  expect([at(249, 80), at(251, 80)]).toEqual([expect.closeTo(0.4, 3), expect.closeTo(0.2, 2)]);
});

test('on a frame with no map it is a rounded card', () => {
  const at = depthWith(createDepth('relief'), { pixels: undefined });
  expect(at(200, 80) - at(300, 80)).toBeCloseTo(0.06, 2);
});

test.each(Object.entries(awkwardMasks))('a flat map stays flat under the mask %s', (_, awkward) => {
  const flat = mapOfPlane(planeOf(awkward, () => 0.4));
  const regions = [{ label: 1, mask: awkward, depth: createDepth('relief') }];
  expect(
    withRegionsOnMap({ ...awkward, background: createDepth('pixels'), regions, pixels: flat }).pixels,
  ).toEqual(flat);
});

test('a curve passes through its points and never turns back', () => {
  const shares = fc
    .uniqueArray(fc.integer({ min: 1, max: 99 }), { minLength: 4, maxLength: 4 })
    .map((values) => values.sort((a, b) => a - b));
  fc.assert(
    fc.property(shares, shares, (xs, ys) => {
      const curve = xs.map((x, at) => ({ x: x / 100, y: ys[at] / 100 }));
      const levelOf = curveThrough(curve);
      for (const { x, y } of [{ x: 0, y: 0 }, ...curve, { x: 1, y: 1 }]) expect(levelOf(x)).toBeCloseTo(y, 9);
      const levels = Array.from({ length: 401 }, (_, at) => levelOf(at / 400));
      expect(levels).toEqual(levels.toSorted((a, b) => a - b));
    }),
  );
  expect(curved(pixels, [])).toEqual(pixels);
});

test('favouring a subject doubles its share of the range', () => {
  expect(curveFavouring(0.6, 0.8)).toEqual([
    { x: 0.6, y: expect.closeTo(0.45) },
    { x: 0.8, y: expect.closeTo(0.85) },
  ]);
});

test.each([
  ['runs on under it', (isBehind) => isBehind],
  ['stops at its edge', (isBehind, isInFront) => isBehind && !isInFront],
])('a region in front leaves no smudge on one whose mask %s', (_, isInMask) => {
  const behind = disc(170, 100, 60);
  const inFront = disc(225, 90, 55);
  const depthsWith = (pull) =>
    plane((x, y) => (inFront(x, y) ? 0.85 + (y - 90) / 1000 : behind(x, y) ? 0.5 + pull : 0.15));
  const regions = [
    {
      label: 1,
      mask: maskOf(400, 200, (x, y) => isInMask(behind(x, y), inFront(x, y))),
      depth: createDepth('relief', { pull: 0.1, relief: 2 }),
    },
    { label: 2, mask: maskOf(400, 200, inFront), depth: createDepth('relief') },
  ];
  const { data } = depthWith(undefined, { regions, pixels: mapOfPlane(boxBlur(depthsWith(0), 2)) });
  const truth = depthsWith(0.1).data;
  expect(data.filter((level, at) => Math.abs(level - truth[at]) > 0.05).length).toBe(0);
});
