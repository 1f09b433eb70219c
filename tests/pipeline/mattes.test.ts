import { mkdirSync, readdirSync } from 'node:fs';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { importMasks } from '@/lib/pipeline/files/import-masks';
import { createProject } from '@/lib/project/document';
import { convert } from '../support/convert';
import { writeDepth, writeExr } from '../support/depth-files';
import { valuesOf } from '../support/depth-formats';
import { ffmpeg, readGreyFrames, scratchFolder, writePicture } from '../support/files';
import { disc, grainyPicture, iou, maskOf, ORANGE } from '../support/pictures';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();
const size = { width: 96, height: 64 };
const FRAMES = [0, 1, 2, 3, 4, 5, 6, 7];
const ball = (frame) => disc(24 + 2 * frame, 30, 15);
/** It comes late, and only once. */
const box = (frame) => (x, y) => frame === 5 && x > 66 && x < 90 && y > 9 && y < 42;
let runs = 0;

beforeAll(async () => {
  mkdirSync(path('plate'));
  for (const frame of FRAMES)
    await writePicture(
      path(`plate/shot.${1001 + frame}.png`),
      grainyPicture(96, 64, [[ball(frame), ORANGE]]),
    );
});

async function writeRun(write, frames = FRAMES) {
  const folder = path(`run-${runs++}`);
  mkdirSync(folder);
  for (const frame of frames) await write(`${folder}/${frame}`, frame);
  return folder;
}

/** With `samples`, edges are anti-aliased. */
function writeRgba(colourAt, samples = 1) {
  return (stem, frame) => {
    const offsets = Array.from({ length: samples }, (_, at) => (at + 0.5) / samples - 0.5);
    const data = new Uint8ClampedArray(4 * 96 * 64).map((_, at) => {
      const colours = offsets.flatMap((dx) =>
        offsets.map((dy) => colourAt(((at >> 2) % 96) + dx, Math.floor(at / 384) + dy, frame)),
      );
      return colours.reduce((sum, colour) => sum + (colour[at % 4] ?? 255), 0) / colours.length;
    });
    return sharp(data, { raw: { ...size, channels: 4 } }).toFile(`${stem}.png`);
  };
}

/** Its left half is nearly black, and what is transparent has a colour too. */
const cutOut = writeRgba((x, y, frame) => [x < 24 ? 10 : 230, 20, 40, ball(frame)(x, y) ? 255 : 0]);
const classesOf = (first, second) => (x, y, frame) =>
  ball(frame)(x, y) ? first : box(frame)(x, y) ? second : [0, 0, 0];

/** How well each label fits its shape, on the worst frame. Then the same files must give the editor as many objects. */
async function expectRegions(input, shapes, least = 1, channel = undefined) {
  const output = path(`labels-${runs++}/`);
  const said = await convert(
    path('plate'),
    output,
    { format: 'masks' },
    { masks: [input], maskChannel: channel },
  );
  for (const [frame, { data }] of (await readGreyFrames(output)).entries()) {
    expect(Math.max(...data)).toBeLessThanOrEqual(shapes.length);
    for (const [at, shape] of shapes.entries()) {
      const found = { ...size, data: data.map((label) => Number(label === at + 1)) };
      const wanted = maskOf(96, 64, shape(frame));
      if (wanted.data.includes(1)) expect(iou(found, wanted), `frame ${frame}`).toBeGreaterThanOrEqual(least);
      else expect(found.data).not.toContain(1);
    }
  }
  const project = createProject('', { ...size, frameCount: 8, framesPerSecond: 25 });
  const { objects } = await importMasks(
    { path: input, channel, project, footagePath: path('plate'), frame: 0 },
    {},
  );
  expect(objects.length).toBe(shapes.length);
  return { ...said, keyframes: objects[0].map(({ frame }) => frame) };
}

test('a cut-out keeps its dark parts', async () =>
  void (await expectRegions(await writeRun(cutOut), [ball])));

describe('each class is a region', () => {
  const numberAt = (frame) => (x, y) => (ball(frame)(x, y) ? 1 : box(frame)(x, y) ? 300 : 0);

  test.each([
    ['dark and bright colours', writeRgba(classesOf([0, 0, 100], [250, 50, 80])), 1],
    ['dim grey labels', writeRgba(classesOf([1, 1, 1], [2, 2, 2])), 1],
    [
      'a palette on transparency',
      writeRgba((x, y, frame) => [
        ...classesOf([0, 128, 0], [128, 0, 0])(x, y, frame),
        numberAt(frame)(x, y) ? 255 : 0,
      ]),
      1,
    ],
    [
      'anti-aliased colours, of which one lies between the other and black',
      writeRgba(classesOf([255, 0, 0], [128, 0, 0]), 2),
      0.9,
      [box, ball],
    ],
    [
      'numbers of 16 bits',
      (stem, frame) =>
        writeDepth(`${stem}.png`, { ...size, data: valuesOf(Uint16Array, numberAt(frame), size) }, 16),
      1,
    ],
    [
      "Blender's object index",
      (stem, frame) =>
        writeExr(`${stem}.exr`, size, { 'View.Depth.Z': () => 5, 'View.IndexOB.X': numberAt(frame) }),
      1,
    ],
  ])('by %s', async (_, write, least, shapes = [ball, box]) => {
    const { remarks } = await expectRegions(await writeRun(write), shapes, least);
    expect(remarks).toEqual([expect.stringContaining('has 2 class colours')]);
  });
});

test('a soft grey matte is one region, split at half', async () => {
  const soft = writeRgba((x, y, frame) =>
    Array(3).fill(127.5 + 9 * (15 - Math.hypot(x - 24 - 2 * frame, y - 30))),
  );
  await expectRegions(await writeRun(soft), [ball], 0.9);
});

test('a picture on black with no alpha gets a warning', async () => {
  const onBlack = writeRgba((x, y, frame) =>
    ball(frame)(x, y) ? [255, (x * y * 37) % 200, (x * 91) % 150] : [0, 0, 0],
  );
  expect((await expectRegions(await writeRun(onBlack), [ball])).notices).toEqual([
    expect.stringContaining('Save them with alpha'),
  ]);
});

describe('EXR', () => {
  const cover = (shape) => (x, y) => Number(shape(x, y));
  const exrs = (channelsAt) => writeRun((stem, frame) => writeExr(`${stem}.exr`, size, channelsAt(frame)));
  const colours = { B: () => 0.9, G: (x) => x / 96, R: () => 0 };

  test('gives its alpha, or a matte before that, or the channel that is named', async () => {
    await expectRegions(await exrs((frame) => ({ A: cover(ball(frame)) })), [ball]);
    const layered = await exrs((frame) => ({
      A: cover(box(frame)),
      ...colours,
      'hero_matte.a': cover(ball(frame)),
    }));
    await expectRegions(layered, [ball]);
    await expectRegions(layered, [box], 1, 'A');
  });

  test('with a Cryptomatte is refused by name', async () => {
    const input = await exrs(() => ({ ...colours, 'CryptoObject00.r': () => 1e20 }));
    await expect(expectRegions(input, [])).rejects.toThrow('holds a Cryptomatte');
  });
});

describe.skipIf(!ffmpegPath)('a video', () => {
  test.each([
    ['ProRes 4444', cutOut, 'a.mov', ['-c:v', 'prores_ks', '-pix_fmt', 'yuva444p10le'], [ball]],
    ['VP9 with alpha', cutOut, 'a.webm', ['-pix_fmt', 'yuva420p', '-deadline', 'realtime'], [ball]],
    [
      'grey at another rate',
      writeRgba(classesOf([255, 255, 255], [0, 0, 0])),
      'a.mp4',
      ['-r', 50, '-pix_fmt', 'yuv420p'],
      [ball],
    ],
    [
      'class colours',
      writeRgba(classesOf([30, 60, 220], [240, 200, 30])),
      'b.mp4',
      ['-pix_fmt', 'yuv420p'],
      [ball, box],
    ],
  ])('in %s', async (_, write, name, coding, shapes) => {
    ffmpeg('-i', `${await writeRun(write)}/%d.png`, ...coding, path(name));
    await expectRegions(path(name), shapes, 0.93);
  });
});

describe('masks for some frames', () => {
  test("are keyframes, by the plate's own numbers", async () => {
    const input = await writeRun((stem, frame) => cutOut(stem, frame - 1001), [1002, 1007]);
    const { notices, keyframes } = await expectRegions(input, [ball], 0.93);
    expect([notices, keyframes]).toEqual([[expect.stringContaining('keyframes, on frames 1, 6')], [1, 6]]);
    expect(readdirSync(path()).filter((name) => name.startsWith('.'))).toEqual([]);
  });

  test('are refused if their numbers name no frames', async () => {
    await expect(expectRegions(await writeRun(cutOut, [0, 20]), [])).rejects.toThrow(
      '20.png does not name a frame',
    );
  });
});
