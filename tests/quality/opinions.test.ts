import { expect, test } from 'vitest';
import { bestCurve } from '@/lib/pipeline/compare/best-split';
import { csvOf } from '@/lib/pipeline/compare/csv';
import { adjectiveOf, analyse } from '@/lib/quality/opinions';
import { student95 } from '@/lib/quality/student';

// Every vote here is made up.

const stimulus = (content, method, psnr) => ({
  content,
  method,
  setting: `${psnr}`,
  bytes: 1,
  scores: { psnr, ssim: -psnr, msSsim: null, vif: 1, wsnr: psnr },
});

test.each([
  [1, 12.706204736],
  [2, 4.30265273],
  [3, 3.182446305],
  [16, 2.119905299],
  [99, 1.984216952],
])("Student's t for %i degrees of freedom is SciPy's", (freedom, t) => {
  expect(student95(freedom)).toBeCloseTo(t, 7);
});

test("MOS and its interval are SciPy's, and one vote has no interval", () => {
  const one = [stimulus('a', 'x', 30)];
  expect(analyse(one, [[60], [70], [65], [80], [75]]).opinions[0]).toMatchObject({
    mos: 70,
    interval: expect.closeTo(9.8162158, 6),
  });
  expect(analyse(one, [[60]]).opinions[0]).toMatchObject({ mos: 60, interval: null });
  expect(analyse(one, [])).toEqual({ screening: [], opinions: [], correlations: [] });
});

test('a viewer goes with more than a tenth of outliers, and stays with just a tenth', () => {
  const stimuli = Array.from({ length: 10 }, (_, at) => stimulus('a', 'x', at));
  const steady = [40, 40, 50, 50, 60, 60].map((vote) => Array(10).fill(vote));
  const { screening, opinions } = analyse(stimuli, [
    ...steady,
    Array(10).fill(50).fill(99, 0, 1),
    Array(10).fill(50).fill(0, 8),
  ]);
  expect(screening.slice(6)).toEqual([
    { outliers: 1, isRejected: false },
    { outliers: 2, isRejected: true },
  ]);
  expect([opinions[0].mos, opinions[9].mos]).toEqual([57, 50]);
});

test('correlations are in modulus, overall, by content and by method', () => {
  const stimuli = ['a', 'b'].flatMap((content) =>
    [1, 2, 3].map((psnr) => stimulus(content, psnr > 1 ? 'x' : 'y', psnr)),
  );
  const { correlations } = analyse(stimuli, [[10, 20, 30, 50, 40, 60]]);
  const found = Object.fromEntries(correlations.map(({ name, coefficients }) => [name, coefficients]));
  expect(found.a).toEqual({ psnr: 1, ssim: 1, msSsim: null, vif: null, wsnr: 1 });
  expect([found.All.psnr, found.b.psnr, found.x.psnr, found.y.psnr]).toEqual([
    expect.closeTo(6 / Math.sqrt(17.5 * 16), 9),
    0.5,
    expect.closeTo(1 / Math.sqrt(5), 9),
    null,
  ]);
});

test('each adjective has a fifth of the scale', () => {
  expect([0, 19, 20, 59, 79, 80, 100].map(adjectiveOf).join()).toBe(
    'Very annoying,Very annoying,Annoying,Slightly annoying,Perceptible,Imperceptible,Imperceptible',
  );
});

test('in a table, text stays text and numbers stay numbers', () => {
  expect(csvOf([['=1+1', ' @x', '-2', -2, 'a;=b', 'c,"d"\ne', null]])).toBe(
    `\uFEFF'=1+1,' @x,'-2,-2,"a;=b","c,""d""\ne",\n`,
  );
});

test("the search finds each quality's best split, on either side of the usual one", async () => {
  const tryAt = async (crf, split) => ({
    split,
    bytes: 1000 * 2 ** -crf,
    quality: 40 - 3 * crf - 0.01 * (split - 2 * crf) ** 2,
  });
  const { best, usual } = await bestCurve([0, 1, 2, 3], 6, 3, tryAt);
  expect([best, usual].map((curve) => curve.map(({ split }) => split).join())).toEqual([
    '0,2,4,5',
    '3,3,3,3',
  ]);
});
