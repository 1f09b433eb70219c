import { describe, expect, test } from 'vitest';
import { withChecksum } from '@/lib/codec/bytes';
import { cueMethods } from '@/lib/codec/contours';
import { codeCues } from '@/lib/codec/cues/decision';
import { cuesOfScene, FLAT_CUES, sceneOfCues } from '@/lib/codec/cues/frame-cues';
import { cuesForPacket, readGop } from '@/lib/codec/cues/gop-reader';
import { chooseDivisor } from '@/lib/codec/cues/layer-divisor';
import { MapWriter } from '@/lib/codec/cues/map-writer';
import { decodeGopCues } from '@/lib/codec/cues/payload';
import { renderDepth } from '@/lib/depth/depth-map';
import { createDepth } from '@/lib/depth/models';
import { labelMap } from '@/lib/depth/scene';
import { InputError } from '@/lib/errors';
import { disc, maskOf, rectangle, seededRandom } from '../support/pictures';
import { ballAt, softDepth } from '../support/soft-depth';
import { slidingDepth } from '../vectors/depth';

const small = { width: 151, height: 99 };
const fromMap = createDepth('pixels');
const stereo = { ...FLAT_CUES.stereo, parallax: 10 };
const sceneOf = (pixels, more) => ({
  ...FLAT_CUES,
  width: pixels.width,
  height: pixels.height,
  stereo,
  background: fromMap,
  pixels,
  ...more,
});

function lumaOf({ width, height }, contrastAt = () => 60) {
  const random = seededRandom(2);
  return {
    width,
    height,
    stride: width,
    data: Uint8Array.from(
      { length: width * height },
      (_, at) => 128 + contrastAt(at % width) * (random() - 0.5),
    ),
  };
}

async function encode(scenes, { crf = 18, tolerance = 0, luma = lumaOf(scenes[0]) } = {}) {
  const writer = new MapWriter({ crf, tolerance });
  const frames = scenes.map(cuesOfScene);
  for (const [frame, scene] of scenes.entries()) await writer.add(scene, frames[frame], luma);
  const size = { width: luma.width, height: luma.height };
  const gop = {
    size,
    method: cueMethods.named('fast'),
    firstFrame: 0,
    frames,
    packetFrames: [...frames.keys()],
  };
  return (await codeCues({ ...gop, maps: await writer.finish() }, tolerance, 1)).payload;
}

const sceneIn = async (gop, frame) => sceneOfCues(await gop.frameAt(frame), gop.size);

/** In 8-bit levels. */
function errorsOf(decoded, truth) {
  const wanted = renderDepth(truth).data;
  return renderDepth(decoded).data.map((depth, at) => 255 * Math.abs(depth - wanted[at]));
}
const largest = (values) => values.reduce((most, value) => Math.max(most, value));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** The ball as a region, with the map's step exactly on its outline. */
function outlined(frame, size, label = 1) {
  const { width, height } = size;
  const { x, y, radius } = ballAt(frame, size);
  const mask = maskOf(width, height, disc(x, y, radius));
  const data = Uint16Array.from(mask.data, (isInside, at) =>
    isInside ? 50000 + (4000 * (at % width)) / width : 9000 + (9000 * at) / mask.data.length,
  );
  return sceneOf({ width, height, data }, { regions: [{ label, mask, depth: fromMap }] });
}

test('soft maps make version 2. Sharp ones and none make version 1, which every release plays', async () => {
  const versionOf = async (scene, options) => decodeGopCues(await encode([scene], options)).version;
  const sharp = slidingDepth(0, 16);
  expect(await versionOf(sceneOf(softDepth(0)))).toBe(2);
  expect(await versionOf(outlined(0, small))).toBe(2);
  expect(await versionOf(sceneOf({ ...sharp, enlargedFrom: 75 }))).toBe(2);
  expect(await versionOf(sceneOf(sharp), { tolerance: 2 })).toBe(2);
  expect(await versionOf(sceneOf(sharp))).toBe(1);
  expect(await versionOf(sceneOf(softDepth(0), { background: FLAT_CUES.background }))).toBe(1);
});

describe.each([
  [small, 1],
  [{ width: 853, height: 481 }, 2],
])('at %o', (size, divisor) => {
  test('the step along an outline comes back exactly there, in any order of frames', async () => {
    const scenes = [0, 3, 6, 9].map((frame) => outlined(frame, size));
    const gop = decodeGopCues(await encode(scenes));
    expect(gop.maps.bytes[0]).toBe(divisor);
    for (const frame of [3, 0, 2, 1, 1])
      expect(largest(errorsOf(await sceneIn(gop, frame), scenes[frame]))).toBeLessThan(9);
    // The step is 140 levels high, and costs nothing.
    expect(gop.maps.bytes.length).toBeLessThan(divisor * 250);
  });
});

test('where a lossy outline strays, each side still has its own depth', async () => {
  const scenes = [0, 1, 2].map((frame) => outlined(frame, small));
  const decoded = await sceneIn(decodeGopCues(await encode(scenes, { tolerance: 3 })), 1);
  const labels = labelMap(decoded).data;
  expect(labels).not.toEqual(labelMap(scenes[1]).data);
  expect(
    labels.every((label, at) => (label ? decoded.pixels.data[at] > 45000 : decoded.pixels.data[at] < 22000)),
  ).toBe(true);
});

test('regions may come and go, outnumber the layers, and be one pixel wide', async () => {
  const scenes = Array.from({ length: 20 }, (_, frame) => {
    const labels = frame < 2 || frame === 7 ? [] : frame < 18 ? [1, 2, 8, 9, 200] : [8];
    const regions = labels.map((label, at) => ({
      label,
      depth: fromMap,
      mask: maskOf(151, 99, rectangle(10 + 28 * at + (frame >> 2), 20, label === 9 ? 1 : 15, 50)),
    }));
    const { data } = labelMap({ ...small, regions });
    return sceneOf(
      { ...small, data: Uint16Array.from(data, (label) => 10000 + 4000 * (label % 13)) },
      { regions },
    );
  });
  const gop = decodeGopCues(await encode(scenes, { crf: 10 }));
  for (const [frame, scene] of scenes.entries())
    expect(largest(errorsOf(await sceneIn(gop, frame), scene))).toBeLessThan(8);
});

test('a map may start in mid-GOP, and a frame that lacks one lies midway', async () => {
  const plain = { background: FLAT_CUES.background };
  const scenes = [plain, {}, plain, { pixels: undefined }, {}].map((more, frame) =>
    sceneOf(softDepth(frame), more),
  );
  const gop = decodeGopCues(await encode(scenes, { crf: 10 }));
  for (const [frame, scene] of scenes.entries())
    expect(mean(errorsOf(await sceneIn(gop, frame), scene))).toBeLessThan(1.5);
});

test('what a card hides, or no region reads, costs nothing', async () => {
  const random = seededRandom(1);
  const scene = outlined(0, small);
  const [{ mask }] = scene.regions;
  const withNoise = (inside) => ({
    ...small,
    data: scene.pixels.data.map((level, at) => (mask.data[at] === inside ? 65535 * random() : level)),
    enlargedFrom: 75,
  });
  const bytesOf = async (more) => decodeGopCues(await encode([{ ...scene, ...more }])).maps.bytes.length;
  const card = { regions: [{ label: 1, mask, depth: createDepth('planar', { onGround: false }) }] };
  const bare = { background: FLAT_CUES.background };
  expect(await bytesOf({ ...card, pixels: withNoise(1) })).toBeLessThan(10 + (await bytesOf(card)));
  expect(await bytesOf({ ...bare, pixels: withNoise(0) })).toBeLessThan(10 + (await bytesOf(bare)));
});

test('a card that stands on the ground finds it where it was', async () => {
  const mask = maskOf(151, 99, rectangle(40, 10, 70, 80));
  const scene = sceneOf(softDepth(0, small), {
    regions: [{ label: 1, mask, depth: createDepth('planar', { onGround: true }) }],
  });
  expect(
    errorsOf(await sceneIn(decodeGopCues(await encode([scene], { crf: 10 })), 0), scene)[50 * 151 + 75],
  ).toBeLessThan(2);
});

test('bits go where the picture would show an error, and grow with the parallax and the quality', async () => {
  const size = { width: 256, height: 128 };
  const bumps = {
    ...size,
    data: Uint16Array.from(
      { length: 256 * 128 },
      (_, at) => 30000 + 4000 * Math.sin((at % 256) / 5) * Math.sin(at / 256 / 7),
    ),
  };
  const scene = sceneOf(bumps, { stereo: { ...stereo, parallax: 3 } });
  const luma = lumaOf(size, (x) => (x < 128 ? 0 : 80));
  const errors = errorsOf(await sceneIn(decodeGopCues(await encode([scene], { luma })), 0), scene);
  const [flat, textured] = [0, 1].map((half) => mean(errors.filter((_, at) => (at % 256) >> 7 === half)));
  expect(textured).toBeLessThan(flat / 3);
  const bytesOf = async (given, crf) => (await encode([given], { luma, crf })).length;
  const usual = await bytesOf(scene, 23);
  expect([
    (await bytesOf(scene, 15)) > 1.2 * usual,
    (await bytesOf({ ...scene, stereo }, 23)) > 1.2 * usual,
  ]).toEqual([true, true]);
});

test('layers are larger only for detail that shows and that the quality pays for', () => {
  const size = { width: 1000, height: 400 };
  const fine = {
    ...size,
    data: Uint16Array.from({ length: 400_000 }, (_, at) => 30000 + 6000 * Math.sin(1.3 * at)),
  };
  const divisorOf = (map, contrast, lambda) =>
    chooseDivisor({ scene: sceneOf(map), map, luma: lumaOf(size, () => contrast) }, lambda);
  expect([
    divisorOf(fine, 60, 100),
    divisorOf(fine, 0, 100),
    divisorOf(fine, 60, 1e5),
    divisorOf(softDepth(0, size), 60, 100),
    divisorOf({ ...fine, enlargedFrom: 500 }, 60, 100),
  ]).toEqual([1, 2, 2, 2, 2]);
});

test('nonsense under a good checksum ends in usable cues or in a flat frame with its reason', async () => {
  const body = (
    await encode(
      [0, 2, 4, 6, 8].map((frame) => ({ ...outlined(frame, small), pixels: softDepth(frame, small) })),
    )
  ).slice(0, -4);
  const random = seededRandom(5);
  const causes = [];
  for (let round = 0; round < 200; round++) {
    const reading = readGop(
      withChecksum(body.with(7 + Math.floor(random() * (round % 2 ? 8 : body.length - 7)), random() * 256)),
      small,
    );
    const { cues, cause } = await cuesForPacket(reading, 3).catch((error) => {
      expect(error).toBeInstanceOf(InputError);
      return { cues: FLAT_CUES };
    });
    expect(renderDepth(sceneOfCues(cues, small)).data.every(Number.isFinite)).toBe(true);
    causes.push(cause);
  }
  expect(new Set(causes)).toEqual(new Set([undefined, 'damaged']));
});
