import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createShot, shotsOf } from '@/lib/project/document';
import { stereoAt } from '@/lib/project/stereo-at';
import { fitStereo } from '@/lib/project/stereo-fit';
import { screenOf, screens } from '@/lib/stereo/comfort/screens';
import { findWarnings } from '@/lib/stereo/comfort/warnings';
import { parallaxAt } from '@/lib/stereo/synthesis';

const TV = screenOf('tv');

/** Each shot is `{ length, depthAt }`, which gives the farthest, the subject's and the nearest depth from 0 to 1 of the way through it. */
function fitted(shots, request, transitions) {
  const starts = shots.map((_, at) => shots.slice(0, at).reduce((sum, { length }) => sum + length, 0));
  const frameCount = starts.at(-1) + shots.at(-1).length;
  const given = { shots: starts.map(createShot), transitions, footage: { frameCount, framesPerSecond: 24 } };
  const everyFrame = shotsOf(given).map(({ first }, shot) =>
    Array.from({ length: shots[shot].length }, (_, at) => {
      const [farthest, subject, nearest] = shots[shot].depthAt(at / shots[shot].length);
      return { frame: first + at, farthest, subject, nearest, sides: [nearest, farthest], regions: [] };
    }),
  );
  const read = everyFrame.map((all) => all.filter((_, at) => at % 4 === 0 || at === all.length - 1));
  const found = fitStereo(given, read, request);
  const script = { ...given, shots: given.shots.map((shot, at) => found[at] ?? shot) };
  const samples = everyFrame.map((all) =>
    all.map((each) => ({ ...each, stereo: stereoAt(script, each.frame) })),
  );
  return {
    found,
    samples,
    subjects: samples.flat().map(({ subject, stereo }) => parallaxAt(subject, stereo)),
  };
}

const still = (length, ...depths) => ({ length, depthAt: () => depths });

test('a still shot gets 88% of the budget, and as little off the subject as that allows', () => {
  const [{ stereo, follow }] = fitted([still(48, 0, 0.9, 1)], { screen: TV }).found;
  // The near side is 0.88% in front, and the window just ahead of that.
  expect([stereo, follow]).toEqual([
    { parallax: 2.64, convergence: 0.667, leftWindow: 0.93, rightWindow: 0 },
    undefined,
  ]);
});

test('a shallow shot is not stretched without end, and a ceiling holds', () => {
  const parallaxFor = (ceiling) =>
    fitted([still(10, 0.5, 0.5, 0.5)], { screen: TV, ceiling }).found[0].stereo.parallax;
  expect([undefined, 1.2, 0].map(parallaxFor)).toEqual([4.5, 1.2, 0]);
});

test('the convergence follows a subject that comes near, and glides over one that changes at once', () => {
  const walk = fitted([{ length: 200, depthAt: (t) => [0.3, 0.4 + 0.2 * t, 0.45 + 0.2 * t] }], {
    screen: TV,
  });
  expect(Math.max(...walk.subjects.slice(48, -48).map(Math.abs))).toBeLessThan(0.03);
  const change = fitted([{ length: 200, depthAt: (t) => [0.4, t < 0.5 ? 0.45 : 0.6, 0.6] }], { screen: TV });
  const course = change.samples[0].map(({ stereo }) => stereo.convergence);
  expect([course[0], course.at(-1)]).toEqual([0.45, 0.6]);
  expect(Math.max(...course.slice(1).map((each, at) => Math.abs(each - course[at])))).toBeLessThan(0.006);
});

test('a fitted shot meets one that may not be changed, and is on its subject again within a second', () => {
  const { found, subjects } = fitted([still(30, 0, 0.45, 1), still(90, 0.5, 0.6, 0.7)], {
    screen: TV,
    isFree: (shot) => shot === 1,
  });
  expect(found[0]).toBeUndefined();
  expect([subjects[29], subjects[30], subjects[54]].map((each) => Number(each.toFixed(1)) + 0)).toEqual([
    0.5, 0.5, 0,
  ]);
});

test('across a dissolve the settings blend, and no shot gives up depth to meet the other', () => {
  const shots = [still(40, 0, 1, 1), still(40, 0.5, 0.5, 0.6)];
  const { samples } = fitted(shots, { screen: TV, ceiling: 1 }, [{ kind: 'dissolve', first: 36, last: 44 }]);
  const convergences = samples.flat().map(({ stereo }) => stereo.convergence);
  expect(convergences.slice(34, 47)).toEqual([
    1, 1, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.65, 0.6, 0.55, 0.5, 0.5,
  ]);
});

test('any film is left with no warning on any frame, read or not', () => {
  const depths = fc.array(fc.integer({ min: 0, max: 100 }), { minLength: 3, maxLength: 3 });
  const shot = fc.tuple(fc.integer({ min: 1, max: 90 }), depths, depths).map(([length, from, to]) => ({
    length,
    depthAt: (t) => from.map((each, at) => (each + t * (to[at] - each)) / 100).sort((a, b) => a - b),
  }));
  fc.assert(
    fc.property(
      fc.array(shot, { minLength: 1, maxLength: 5 }),
      fc.constantFrom(...screens),
      (shots, screen) => {
        expect(findWarnings(fitted(shots, { screen }).samples, screen)).toEqual([]);
      },
    ),
    { numRuns: 150 },
  );
});
