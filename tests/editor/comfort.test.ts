import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { encodeMask } from '@/lib/codec/stored-mask';
import { createDepth } from '@/lib/depth/models';
import { comfortOf, convergeOn, fixesFor } from '@/lib/editor/comfort';
import { fitShots, setStereo } from '@/lib/editor/stereo-edits';
import { Editor } from '@/lib/editor/editor';
import { ComfortSurvey } from '@/lib/editor/survey';
import { Assets } from '@/lib/project/assets';
import { animate, createProject, createRegion } from '@/lib/project/document';
import { openProject } from '@/lib/project/open';
import { keyedSceneAt } from '@/lib/project/scene-at';
import { stereoAt } from '@/lib/project/stereo-at';
import { fittedToBudget } from '@/lib/stereo/comfort/fixes';
import { readDepth } from '@/lib/stereo/comfort/reading';
import { screens } from '@/lib/stereo/comfort/screens';
import { parallaxAt } from '@/lib/stereo/synthesis';
import { maskOf, rectangle } from '../support/pictures';

const card = (depth) => animate(createDepth('planar', { onGround: false, depth }), 0);

/** Shots of 60 frames, each with a far wall and cards `[name, left, depth]` from back to front. */
async function editing(shots, screen) {
  const assets = new Assets();
  const footage = { width: 160, height: 90, frameCount: 60 * shots.length, framesPerSecond: 24 };
  const regionOf =
    (start) =>
    ([name, left, depth]) => {
      assets.masks.add(name, encodeMask(maskOf(160, 90, rectangle(left, 20, 40, 50))));
      return {
        ...createRegion(name, name, '#ffffff', start),
        isTracked: false,
        depth: card(depth),
        keyframes: [{ frame: start, mask: name }],
      };
    };
  const project = {
    ...createProject('Test', footage),
    screen,
    shots: shots.map(({ cards, parallax = 3, convergence = 0.65 }, index) => ({
      start: 60 * index,
      background: card(0),
      regions: cards.map(regionOf(60 * index)),
      stereo: { parallax, convergence, leftWindow: 0, rightWindow: 0 },
    })),
  };
  const editor = new Editor(project, assets);
  const read = [];
  const survey = new ComfortSurvey(
    editor,
    async (frame) => (read.push(frame), readDepth(frame, keyedSceneAt(editor.state.project, frame, assets))),
  );
  onTestFinished(() => survey.close());
  async function warnings() {
    await expect.poll(() => editor.state.readingsLeft).toBe(0);
    return comfortOf(editor.state).warnings;
  }
  async function fix(choice = 0) {
    const [warning] = await warnings();
    fixesFor(editor.state, warning)[choice].apply(editor);
    return warnings();
  }
  await warnings();
  return { editor, warnings, fix, read, stereo: (frame = 0) => stereoAt(editor.state.project, frame) };
}

test('what is easy on a TV makes the eyes diverge in a cinema, until it is fitted', async () => {
  const shots = [{ cards: [['Dog', 60, 0.8]] }];
  expect(await (await editing(shots, 'tv')).warnings()).toEqual([]);
  const { warnings, fix, stereo } = await editing(shots, 'cinema');
  expect(await warnings()).toMatchObject([
    { kind: 'divergence', first: 0, last: 59, message: expect.stringMatching(/1\.95%.*0\.65%/) },
  ]);
  expect(await fix()).toEqual([]);
  expect(stereo()).toMatchObject({ parallax: 2.62, convergence: 0.229 });
});

test('a fit is within every budget, and uses it', () => {
  const depth = fc.nat(1000).map((steps) => steps / 1000);
  fc.assert(
    fc.property(depth, depth, depth, fc.constantFrom(...screens), (a, b, convergence, screen) => {
      const farthest = Math.min(a, b);
      const nearest = Math.max(a, b);
      const stereo = fittedToBudget([{ farthest, nearest }], { parallax: 10, convergence }, screen);
      expect(parallaxAt(farthest, stereo)).toBeLessThan(screen.behind + 0.01);
      expect(-parallaxAt(nearest, stereo)).toBeLessThan(screen.inFront + 0.01);
      expect(stereo.parallax).toBeGreaterThan(
        Math.min(10, (screen.inFront + screen.behind) / (nearest - farthest)) - 0.011,
      );
    }),
  );
});

test.each([
  [0, { leftWindow: 0, rightWindow: 0.75, convergence: 0.65 }],
  [1, { rightWindow: 0, convergence: 0.9 }],
])('a near subject cut by an edge is a window violation, which fix %i mends', async (choice, mended) => {
  const { warnings, fix, stereo } = await editing([{ cards: [['Dog', 130, 0.9]] }], 'phone');
  expect(await warnings()).toMatchObject([
    { kind: 'window', message: expect.stringContaining('right edge') },
  ]);
  expect(await fix(choice)).toEqual([]);
  expect(stereo()).toMatchObject(mended);
});

test('easing brings the subjects together at a cut, and leaves the rest of both shots alone', async () => {
  const { editor, warnings, fix, stereo } = await editing(
    [{ cards: [['Near', 60, 0.95]] }, { cards: [['Far', 60, 0.25]] }],
    'phone',
  );
  expect(await warnings()).toMatchObject([
    { kind: 'jump', frame: 60, message: 'The subject jumps 2.10% back at the cut.' },
  ]);
  expect(await fix()).toEqual([]);
  expect([parallaxAt(0.95, stereo(59)), parallaxAt(0.25, stereo(60))]).toEqual([
    expect.closeTo(0.15, 2),
    expect.closeTo(0.15, 2),
  ]);
  expect([0, 41, 78, 119].map((frame) => stereo(frame).convergence)).toEqual([0.65, 0.65, 0.65, 0.65]);
  expect(stereo(50).convergence).toBeCloseTo(0.825, 2);
  expect(stereoAt(openProject(JSON.parse(JSON.stringify(editor.state.project))), 59)).toEqual(stereo(59));
});

test('a region drawn over a nearer one is named, and put behind it', async () => {
  const { editor, warnings, fix } = await editing([
    {
      cards: [
        ['Dog', 50, 0.7],
        ['Apart', 115, 0.2],
        ['Tree', 70, 0.3],
      ],
    },
  ]);
  expect(await warnings()).toMatchObject([{ kind: 'order', message: 'Tree covers Dog, which is nearer.' }]);
  expect(await fix()).toEqual([]);
  expect(editor.state.project.shots[0].regions.map(({ name }) => name)).toEqual(['Tree', 'Dog', 'Apart']);
});

test('stereo settings need no new readings, and an edit of depth only those of its shot', async () => {
  const { editor, warnings, read, stereo } = await editing([
    { cards: [['A', 60, 0.5]] },
    { cards: [['B', 60, 0.5]] },
  ]);
  read.length = 0;
  setStereo(editor, 'parallax', 8);
  expect((await warnings()).map(({ kind }) => kind)).toEqual(['budget']);
  fitShots(editor, [0]);
  convergeOn(editor, 1, 70);
  expect([stereo().parallax, stereo(70).convergence, read]).toEqual([4.5, 0.5, []]);
  editor.editShot('Move', (shot) => void (shot.regions[0].depth = card(0.6)), { frame: 70 });
  await warnings();
  expect([Math.min(...read), Math.max(...read)]).toEqual([60, 119]);
});
