import { expect, test } from 'vitest';
import { encodeMask } from '@/lib/codec/stored-mask';
import { renderDepth } from '@/lib/depth/depth-map';
import { groundAndSky } from '@/lib/depth/mesh-presets';
import { createDepth } from '@/lib/depth/models';
import { Assets } from '@/lib/project/assets';
import { animate, createProject, createRegion } from '@/lib/project/document';
import { keyedSceneAt, sceneAt } from '@/lib/project/scene-at';
import { readDepth } from '@/lib/stereo/comfort/reading';
import { screenOf } from '@/lib/stereo/comfort/screens';
import { findWarnings } from '@/lib/stereo/comfort/warnings';
import { maskOf, rectangle } from '../support/pictures';

const FRAMES = 90;
const range = Array.from({ length: FRAMES }, (_, frame) => frame);
/** The ground runs from 0 on the top row to 1 on the bottom one, so a foot's row is its depth in hundredths. */
const background = animate(createDepth('stage', { mesh: groundAndSky(0, 1) }), 0);

/** With a keyframe on every frame. `footAt` gives the row that the subject ends on, or nothing while it is out of sight. */
function projectWith(footAt, model = 'planar', cuts = []) {
  const assets = new Assets();
  const project = createProject(
    'Test',
    { width: 160, height: 100, frameCount: FRAMES, framesPerSecond: 24 },
    cuts,
  );
  const shots = project.shots.map((shot, index) => {
    const frames = range.slice(shot.start, cuts[index]);
    for (const frame of frames)
      assets.masks.add(
        `m${frame}`,
        encodeMask(maskOf(160, 100, footAt(frame) ? rectangle(60, footAt(frame) - 20, 30, 20) : () => false)),
      );
    const keyframes = frames.map((frame) => ({ frame, mask: `m${frame}` }));
    const region = {
      ...createRegion('a', 'Horse', '#fff', 0),
      keyframes,
      depth: animate(createDepth(model), 0),
    };
    return { ...shot, background, regions: [region] };
  });
  return { project: { ...project, shots }, assets };
}

async function depthsOf({ project, assets }, frames = range) {
  const depths = [];
  for (const frame of frames) depths[frame] = (await sceneAt(project, frame, { assets })).regions[0].standsAt;
  return depths;
}

const leapIn = (depths) => Math.max(...depths.slice(1).map((depth, at) => Math.abs(depth - depths[at]) || 0));
const jumping = (frame) =>
  frame > 20 && frame < 44 ? 70 - Math.round(40 * Math.sin((Math.PI * (frame - 20)) / 24)) : 70;

test.each(['planar', 'body', 'face'])('a %s keeps its depth through a jump', async (model) => {
  for (const depth of await depthsOf(projectWith(jumping, model))) expect(depth).toBeCloseTo(0.695, 2);
});

test('a hoof that is lost for one frame moves nothing, on whichever frame that is', async () => {
  for (const lost of [15, 16])
    expect(leapIn(await depthsOf(projectWith((frame) => (frame === lost ? 55 : 70))))).toBe(0);
});

test('a subject that walks nearer or goes away follows the ground smoothly, and ends on it', async () => {
  for (const [from, to] of [
    [40, 80],
    [80, 40],
  ]) {
    const depths = await depthsOf(
      projectWith((frame) => Math.round(from + (to - from) * Math.min(1, frame / 32))),
    );
    expect([depths[0], depths.at(-1)]).toEqual([from, to].map((row) => expect.closeTo((row - 0.5) / 100, 2)));
    expect(leapIn(depths)).toBeLessThan(0.014);
  }
});

test('a cut starts anew, and a subject that comes into sight stands where it shows', async () => {
  const depths = await depthsOf(
    projectWith((frame) => (frame < 35 ? 85 : frame < 43 ? 0 : 40), 'planar', [35]),
  );
  expect([depths[34], depths[42], depths[43], depths[60]]).toEqual([0.845, undefined, 0.395, 0.395]);
});

test('a frame is the same however it was reached, and an edit of the ground is followed', async () => {
  const walking = (frame) => 40 + (frame >> 1);
  const inOrder = await depthsOf(projectWith(walking));
  const { project, assets } = projectWith(walking);
  expect((await depthsOf({ project, assets }, [77, 50]))[50]).toBe(inOrder[50]);
  const lower = {
    ...project.shots[0],
    background: animate(createDepth('stage', { mesh: groundAndSky(0, 0.5) }), 0),
  };
  expect((await depthsOf({ project: { ...project, shots: [lower] }, assets }, [50]))[50]).toBeCloseTo(
    inOrder[50] / 2,
    2,
  );
});

test('cues that say "on the ground", as released streams do, still follow the foot of each frame', () => {
  const { project, assets } = projectWith(jumping);
  expect(renderDepth(keyedSceneAt(project, 32, assets)).data[20 * 160 + 70]).toBeCloseTo(0.295, 3);
});

test('comfort warns of a leap in depth, and not of a steady subject', async () => {
  const { project, assets } = projectWith((frame) => (frame === 16 ? 55 : 70));
  const leapsWith = async (sceneOf) => {
    const samples = [];
    for (const frame of [8, 12, 16])
      samples.push({ ...readDepth(frame, await sceneOf(frame)), stereo: project.shots[0].stereo });
    return findWarnings([samples], screenOf(), () => 'Horse').filter(({ kind }) => kind === 'leap');
  };
  expect(await leapsWith((frame) => keyedSceneAt(project, frame, assets))).toMatchObject([
    { label: 1, frame: 16, message: 'Horse leaps back by 0.15 in depth, between frames 12 and 16.' },
  ]);
  expect(await leapsWith((frame) => sceneAt(project, frame, { assets }))).toEqual([]);
});
