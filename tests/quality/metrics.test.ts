import { expect, test } from 'vitest';
import { bjontegaard } from '@/lib/quality/bjontegaard';
import { Scorer } from '@/lib/quality/metrics';
import { maskOf, texture } from '../support/pictures';

const WIDTH = 203;
const HEIGHT = 181;

function samplesOf(levelAt, width = WIDTH, height = HEIGHT) {
  const data = Float64Array.from({ length: width * height }, (_, at) =>
    levelAt(at % width, Math.floor(at / width)),
  );
  return { width, height, data };
}

const scoresOf = (...pair) => new Scorer().add(...pair).scores();
const near = (value, digits = 8) => expect.closeTo(value, digits);
const reference = samplesOf((x, y) => Math.floor(texture(x, y)));
const degraded = samplesOf(
  (x, y) => Math.floor(0.9 * Math.floor(texture(x, y))) + ((7 * x + 13 * y + x * y) % 23),
);

// PSNR and SSIM are scikit-image 0.19's. The rest are from the papers' formulas, on SciPy's convolution and NumPy's FFT.
test('the five metrics agree with independent values', () => {
  expect(scoresOf(reference, degraded)).toEqual({
    psnr: near(29.706424741),
    ssim: near(0.827367975),
    msSsim: near(0.980027948),
    vif: near(0.50108289),
    wsnr: near(28.581954403),
  });
});

test('and so they do inside a mask', () => {
  const mask = maskOf(WIDTH, HEIGHT, (x, y) => x < 90 && y > 40);
  expect(scoresOf(reference, degraded, mask)).toMatchObject({
    psnr: near(29.658760368),
    ssim: near(0.832751083),
    wsnr: near(28.49461377),
  });
});

test('damage far outside a mask does not count', () => {
  const damaged = samplesOf((x, y) => (x > 180 ? 0 : reference.data[y * WIDTH + x]));
  const inside = scoresOf(
    reference,
    damaged,
    maskOf(WIDTH, HEIGHT, (x) => x < 60),
  );
  expect(inside).toMatchObject({ psnr: 100, ssim: near(1), vif: near(1, 6) });
  expect(scoresOf(reference, damaged).vif).toBeLessThan(0.95);
});

test('equal pictures score the most', () => {
  expect(scoresOf(reference, reference)).toEqual({
    psnr: 100,
    ssim: near(1),
    msSsim: near(1),
    vif: near(1, 6),
    wsnr: 100,
  });
});

test('a change of level alone has its closed forms', () => {
  const luminance = (2 * 100 * 110 + 2.55 ** 2) / (100 ** 2 + 110 ** 2 + 2.55 ** 2);
  expect(
    scoresOf(
      samplesOf(() => 100),
      samplesOf(() => 110),
    ),
  ).toEqual({
    psnr: near(20 * Math.log10(25.5)),
    ssim: near(luminance),
    msSsim: near(luminance ** 0.1333),
    vif: null,
    wsnr: near(20 * Math.log10(10 / 0.9809), 2),
  });
});

test('WSNR weighs a grating by the sensitivity at its frequency', () => {
  // A quarter of a cycle a pixel is 30 cycles a degree.
  const sensitivity = 2.6 * (0.0192 + 3.42) * Math.exp(-(3.42 ** 1.1));
  const grating = samplesOf((x) => 100 + 10 * Math.cos((Math.PI * x) / 2), 20, 7);
  expect(
    scoresOf(
      samplesOf(() => 100, 20, 7),
      grating,
    ).wsnr,
  ).toBeCloseTo(10 * Math.log10(100 ** 2 / (50 * sensitivity ** 2)), 8);
});

test('what a small picture has no room for is not defined', () => {
  expect(
    scoresOf(
      samplesOf(() => 1, 1, 1),
      samplesOf(() => 2, 1, 1),
    ),
  ).toMatchObject({ psnr: near(48.13, 2), ssim: null, msSsim: null, vif: null });
});

test("a sequence's PSNR pools its frames' errors", () => {
  const [black, grey] = [0, 10].map((level) => samplesOf(() => level, 4, 4));
  expect(new Scorer().add(black, black).add(black, grey).scores().psnr).toBeCloseTo(
    10 * Math.log10(255 ** 2 / 50),
    8,
  );
});

const curve = (rates, qualities) => rates.map((bytes, at) => ({ bytes, quality: qualities[at] }));

test("Bjøntegaard's figures for a curve moved along each axis", () => {
  const anchor = curve([100, 200, 400, 800], [30, 33, 36, 39]);
  expect(bjontegaard(curve([50, 100, 200, 400], [30, 33, 36, 39]), anchor)).toEqual({
    percentSaved: near(50, 4),
    decibelsGained: near(3, 4),
  });
  expect(bjontegaard(curve([100, 800], [50, 59]), anchor)).toEqual({
    percentSaved: null,
    decibelsGained: near(20, 4),
  });
});

test("and for the first rows of Zhang's Table III, as NumPy's polyfit gives them", () => {
  const cues = curve([8392.93, 4635.82, 2707.14, 1645.82], [42.85, 40.67, 38.25, 35.85]);
  const mvc = curve([8190.29, 4640.23, 2783.38, 1875.81], [40.9, 38.3, 35.95, 33.86]);
  expect(bjontegaard(cues, mvc)).toEqual({
    percentSaved: near(40.7031, 3),
    decibelsGained: near(2.35076, 4),
  });
});
