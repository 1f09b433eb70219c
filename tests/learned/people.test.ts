import { beforeAll, expect, test } from 'vitest';
import { findSubjects } from '@/lib/authoring/subjects';
import { decodeMask } from '@/lib/codec/stored-mask';
import { renderDemoPicture } from '@/lib/demo/render';
import { JOINT_NAMES } from '@/lib/depth/figure';
import { placeOnPerson } from '@/lib/learned/people';
import { openNetworks } from '@/lib/learned/people/networks';
import { learnedFiles } from '@/lib/media/node/learned-files';
import { depthAt } from '@/lib/project/animation';
import { CameraPath } from '@/lib/project/camera-path';
import { smoothed, thinned } from '@/lib/project/keying';
import { samplePerson } from '../support/people';
import { maskOf, rectangle } from '../support/pictures';

let networks;
beforeAll(async () => void (networks = await openNetworks(learnedFiles())));
const size = { width: 400, height: 300 };
const searchOf = (pictureAt, last = 0, frame = 0) => ({
  networks,
  pictureAt,
  size,
  frame,
  shot: { first: 0, last },
});
const proposePeople = async (search) =>
  (await findSubjects(search))
    .filter(({ isPerson }) => isPerson)
    .map(({ frames, depth }) => ({ mask: frames[search.frame].mask, depth }));
const valuesAt = (depth, frame) => depthAt(depth, frame, new CameraPath(), size).values;

test('a close-up gets a face, which follows it both ways with few keys', async () => {
  const [{ mask, depth }, ...others] = await proposePeople(
    searchOf((frame) => samplePerson('face', { left: 8 * frame }), 10, 5),
  );
  expect([depth.model, others]).toEqual(['face', []]);
  const [first, last] = [0, 10].map((frame) => valuesAt(depth, frame));
  expect(Math.abs((last.x - first.x) * 400 - 80)).toBeLessThan(5);
  expect(Math.abs(last.turn - first.turn)).toBeLessThan(6);
  expect(depth.keys.x.length).toBeLessThan(6);
  const { data } = decodeMask(mask);
  expect([data[150 * 400 + 190], data[20 * 400 + 390]]).toEqual([1, 0]);
});

test('a tilted picture tilts the head as much', async () => {
  const tiltAt = async (degrees) =>
    (
      await placeOnPerson(
        searchOf(() => samplePerson('face', { degrees })),
        maskOf(400, 300, () => true),
        'face',
      )
    ).values.tilt;
  expect(Math.abs((await tiltAt(20)) - (await tiltAt(0)) - 20)).toBeLessThan(4);
});

test('a whole person gets a body, the right way up and round, that follows them', async () => {
  const search = searchOf((frame) => samplePerson('body', { left: 10 * frame }), 4);
  const [{ mask, depth }] = await proposePeople(search);
  const jointAt = (name, frame = 0) => valuesAt(depth, frame).joints.corners[JOINT_NAMES.indexOf(name)];
  const heights = ['Head', 'Left shoulder', 'Left hip', 'Left knee'].map((name) => jointAt(name).y);
  expect(heights).toEqual(heights.toSorted((a, b) => a - b));
  expect(jointAt('Left shoulder').x).toBeGreaterThan(jointAt('Right shoulder').x);
  expect(Math.abs((jointAt('Head', 4).x - jointAt('Head').x) * 400 - 40)).toBeLessThan(5);
  const { x, y } = jointAt('Head');
  expect(decodeMask(mask).data[Math.round(y * 300) * 400 + Math.round(x * 400)]).toBe(1);
  expect(await placeOnPerson(search, maskOf(400, 300, rectangle(350, 0, 50, 300)), 'body')).toBeUndefined();
});

test('nobody is found on the beach', async () => {
  expect(await proposePeople(searchOf(() => renderDemoPicture(40)))).toEqual([]);
});

test('smoothing takes out jitter without lagging, and thinning keeps the corners', () => {
  const samplesOf = (valueAt) =>
    Array.from({ length: 21 }, (_, frame) => ({ frame, numbers: [valueAt(frame)] }));
  for (const { frame, numbers } of smoothed(
    samplesOf((at) => 5 * at + (at % 2 ? 1 : -1)),
    [2],
  ))
    expect(Math.abs(numbers[0] - 5 * frame)).toBeLessThan(frame % 20 < 2 || frame > 18 ? 0.6 : 0.1);
  expect(
    thinned(
      samplesOf((at) => Math.abs(at - 7)),
      [0.1],
    ).map(({ frame }) => frame),
  ).toEqual([0, 7, 20]);
});
