import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createDepth } from '@/lib/depth/models';
import { pictureOfFrame } from '@/lib/image/convert';
import { Frame } from '@/lib/image/frame';
import { planeOf } from '@/lib/image/plane';
import { layoutOf } from '@/lib/stereo/layouts';
import { duboisAnaglyph } from '@/lib/stereo/layouts/anaglyph';
import { synthesizePicture, VIEWPOINTS } from '@/lib/stereo/synthesis';
import { EFFORTS } from '@/lib/stereo/view';
import { Views } from '@/lib/stereo/views';
import { frameOf, kept } from '../support/frames';
import { pictureOf, pixelOf, seededRandom } from '../support/pictures';

const synthesizeEye = (picture, depth, stereo, eye, effort) =>
  synthesizePicture(picture, depth, stereo, VIEWPOINTS[eye], effort);

// Red counts the source column, so a view shows where each of its pixels came from. Green marks the subject.
const isSubject = (x) => x >= 80 && x < 120;
const ramp = pictureOf(200, 4, (x) => [x, isSubject(x) ? 255 : 0, 0]);
const rowOf = (picture, channel) =>
  Array.from({ length: picture.width }, (_, x) => pixelOf(picture, x, 1)[channel]);
const eyes = (depthAt, stereo) =>
  ['left', 'right'].map((eye) =>
    synthesizeEye(
      ramp,
      planeOf(ramp, (at) => depthAt(at % 200)),
      stereo,
      eye,
    ),
  );

test('what lies on the screen does not move', () => {
  expect(eyes(() => 0.25, { parallax: 5, convergence: 0.25 })).toEqual([ramp, ramp]);
});

test('the far plane has the whole parallax, to the right in the right eye', () => {
  const [left, right] = eyes(() => 0, { parallax: 4, convergence: 1 });
  expect([rowOf(left, 0).indexOf(50), rowOf(right, 0).indexOf(50)]).toEqual([46, 54]);
});

test('shifts are finer than a pixel', () => {
  const steep = pictureOf(50, 4, (x) => [x * 4, 0, 0]);
  expect(
    pixelOf(
      synthesizeEye(
        steep,
        planeOf(steep, () => 1),
        { parallax: 1, convergence: 0 },
        'left',
      ),
      20,
      1,
    )[0],
  ).toBe(79);
});

test('a near subject moves whole, covers the background, and leaves no trace in the gap', () => {
  const [left, right] = eyes((x) => (isSubject(x) ? 1 : 0), { parallax: 10, convergence: 0 });
  for (const [view, shift] of [
    [left, 10],
    [right, -10],
  ])
    rowOf(view, 1).forEach((green, x) =>
      expect(Math.abs(green - (isSubject(x - shift) ? 255 : 0))).toBeLessThan(4),
    );
});

test.each(EFFORTS)('at %s effort, any depth fills every pixel', (effort) => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 150 }),
      fc.nat(),
      fc.constantFrom('left', 'right'),
      fc.nat(10),
      (width, seed, eye, tenths) => {
        const rows = pictureOf(width, 3, (_, y) => [effort === 'draft' ? 50 + 80 * y : 50, 9, 200]);
        expect(
          synthesizeEye(
            rows,
            planeOf(rows, seededRandom(seed)),
            { parallax: 10, convergence: tenths / 10 },
            eye,
            effort,
          ),
        ).toEqual(rows);
      },
    ),
  );
});

test("the anaglyph is Dubois's, within a level or two of exact arithmetic", () => {
  // prettier-ignore
  const matrices = [[[0.437, 0.449, 0.164], [-0.062, -0.062, -0.024], [-0.048, -0.05, -0.017]], [[-0.011, -0.032, -0.007], [0.377, 0.761, 0.009], [-0.026, -0.093, 1.234]]];
  const linear = (code) => (code <= 10 ? code / 255 / 12.92 : ((code / 255 + 0.055) / 1.055) ** 2.4);
  const coded = (light) => 255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
  const clip = (light) => Math.min(1, Math.max(0, light));
  const colour = fc.tuple(fc.nat(255), fc.nat(255), fc.nat(255));
  fc.assert(
    fc.property(fc.constantFrom('rgba', 'x2bgr10le'), colour, colour, (format, ...pair) => {
      const frames = pair.map((rgb) =>
        frameOf(
          pictureOf(1, 1, () => rgb),
          'xv30le',
        ),
      );
      const mixed = duboisAnaglyph(...frames, kept(Frame.allocate(format, frames[0])));
      pixelOf(pictureOfFrame(mixed), 0, 0).forEach((got, row) => {
        const [left, right] = pair.map((rgb, eye) =>
          clip(rgb.reduce((sum, code, at) => sum + matrices[eye][row][at] * linear(code), 0)),
        );
        expect(Math.abs(got - coded(clip(left + right)))).toBeLessThanOrEqual(2);
      });
    }),
  );
});

// Source column 50 lies at 46 in the left eye and at 54 in the right. Squeezed, 50 and 51 average to 51.
test.each([
  ['sbs', [400, 4], [46, 0], [254, 0], 50],
  ['cross', [400, 4], [246, 0], [54, 0], 50],
  ['half-sbs', [200, 4], [23, 0], [127, 0], 51],
  ['tb', [200, 8], [46, 3], [54, 4], 50],
  ['half-tb', [200, 4], [46, 1], [54, 2], 50],
  ['rows', [200, 4], [46, 2], [54, 3], 50],
])('%s puts each eye in its place', (id, size, inLeft, inRight, red) => {
  const scene = {
    width: 200,
    height: 4,
    regions: [],
    background: createDepth('planar', { depth: 0 }),
    stereo: { parallax: 4, convergence: 1, leftWindow: 0, rightWindow: 0 },
  };
  const [picture] = layoutOf(id)
    .compose(kept(Views.of(frameOf(ramp), scene)))
    .map(pictureOfFrame);
  expect([picture.width, picture.height]).toEqual(size);
  expect([pixelOf(picture, ...inLeft)[0], pixelOf(picture, ...inRight)[0]]).toEqual([red, red]);
});

test('a floating window blacks out its own side of its own eye', () => {
  const stereo = { parallax: 0, convergence: 0, leftWindow: 2, rightWindow: 1 };
  const grey = pictureOf(200, 4, () => [90, 90, 90]);
  const views = Views.of(frameOf(grey), {
    width: 200,
    height: 4,
    regions: [],
    background: createDepth('planar'),
    stereo,
  });
  const blackIn = (picture) => rowOf(picture, 0).flatMap((red, x) => (red === 0 ? x : []));
  expect([...kept(views).eyes(), views.source].map(pictureOfFrame).map(blackIn)).toEqual([
    [0, 1, 2, 3],
    [198, 199],
    [],
  ]);
});
