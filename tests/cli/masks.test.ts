import { existsSync } from 'node:fs';
import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import {
  readGrey,
  readGreyFrames,
  relievo,
  scratchFolder,
  startRelievo,
  tryRelievo,
  writeFrames,
  writePicture,
} from '../support/files';
import { MOBILE_SAM, publishedFiles, startMaskMirror } from '../support/mask-model';
import { onnxModel } from '../support/onnx';
import {
  BLUE,
  disc,
  grainyPicture,
  iou,
  maskOf,
  movingPicture,
  ORANGE,
  rectangle,
} from '../support/pictures';

const path = scratchFolder();
const ball = disc(90, 100, 60);
const crate = rectangle(220, 40, 120, 120);
const ballAt = (frame) => disc(60 + 5 * frame, 110, 28);
const where = (grey, isWanted = (level) => level > 0) => ({
  ...grey,
  data: grey.data.map((level) => Number(isWanted(level))),
});

beforeAll(async () => {
  await writePicture(
    path('plate.png'),
    grainyPicture(400, 200, [
      [ball, ORANGE],
      [crate, BLUE],
    ]),
  );
  const frames = Array.from({ length: 12 }, (_, frame) =>
    movingPicture(320, 180, frame, [[ballAt(frame), ORANGE, 5 * frame]]),
  );
  await writeFrames(path('clip'), frames);
});
afterEach(() => vi.unstubAllEnvs());

async function scoreOf(shape, ...words) {
  relievo('segment', path('plate.png'), ...words, '-o', path('mask.png'));
  return iou(where(await readGrey(path('mask.png'))), maskOf(400, 200, shape));
}

test('segment takes clicks in the order given with a model, and as seeds of the graph cut without', async () => {
  expect(
    await scoreOf(
      crate,
      '--mask-model',
      MOBILE_SAM,
      '--click',
      '90,100',
      '--click',
      '280,100',
      '--avoid',
      '92,104',
    ),
  ).toBeGreaterThan(0.97);
  expect(await scoreOf(ball, '--click', '90,100', '--avoid', '280,100')).toBeGreaterThan(0.97);
  expect(await scoreOf(crate, '--box', '350,170,210,30')).toBeGreaterThan(0.97);
});

test.each([
  [['segment', '--click', '400,10'], 'There is no pixel 400,10'],
  [['segment', '--click', '10;10'], 'Give a pixel'],
  [['segment', '--avoid', '10,10'], 'say where the object is'],
  [['segment', '--box', '500,0,600,50'], 'The box lies outside'],
  [['segment', '--click', '9,9', '--mask-model', 'mobile-sam'], 'relievo models get mobile-sam'],
  [
    ['segment', '--click', '9,9', '--mask-model', 'depth-anything-v2-small'],
    'for masks. Choose from mobile-sam',
  ],
  [['convert', '--depth-model', 'mobile-sam'], 'for depth'],
  [['convert', '--mask-model', MOBILE_SAM], 'only with --find-subjects'],
  [['track', '--click', '0=9,9', '--avoid', '3=9,9'], 'Frame 3 has a pixel to avoid, but no subject'],
  [['track', '--click', '12=9,9'], 'There is no frame 12'],
])('%j is refused by its cause, and writes nothing', ([command, ...words], message) => {
  const output = path(command === 'track' ? 'refused/' : 'refused.png');
  const { status, stderr } = tryRelievo(
    command,
    path(command === 'track' ? 'clip' : 'plate.png'),
    ...words,
    '-o',
    output,
  );
  expect([status > 0, existsSync(output)]).toEqual([true, false]);
  expect(stderr).toContain(message);
});

test('a stored mask model is checked, used with a line that says so, and left out on request', async () => {
  const mirror = await startMaskMirror(path);
  expect((await startRelievo('models', 'get', 'mobile-sam').ended).status).toBe(0);
  mirror.close();
  const track = (...words) =>
    relievo('track', path('clip'), '--click', '4=80,110', ...words, '--json', '-o', path('tracked/'));
  const { stdout, stderr } = track();
  expect(stderr).toContain('installed model mobile-sam');
  expect(JSON.parse(stdout).encoderRuns).toBeGreaterThan(1);
  for (const [frame, grey] of (await readGreyFrames(path('tracked'))).entries())
    expect(iou(where(grey), maskOf(320, 180, ballAt(frame)))).toBeGreaterThan(0.93);
  expect(JSON.parse(track('--no-models').stdout).encoderRuns).toBe(0);
  // It is no depth model.
  expect(
    relievo('convert', path('plate.png'), '--format', 'depth', '-o', path('depth.png')).stderr,
  ).not.toContain('installed model');
  relievo('models', 'remove', 'mobile-sam');
});

test('a mask model with the wrong encoder fails its check, and is not installed', async () => {
  const mirror = await startMaskMirror(path, {
    ...publishedFiles(),
    'mobile_sam_image_encoder.onnx': onnxModel(),
  });
  const { status, stderr } = await startRelievo('models', 'get', 'mobile-sam').ended;
  mirror.close();
  expect([status > 0, existsSync(path('models/mobile-sam'))]).toEqual([true, false]);
  expect(stderr).toContain('fails the check on the demo shot');
});

test('with no model and no labelling, a moving subject is region 1 and stands out in depth', async () => {
  const convert = (...words) => relievo('convert', path('clip'), '--find-subjects', '--from', 2, ...words);
  convert('-o', path('found.mp4'));
  relievo('decode', path('found.mp4'), '--format', 'masks', '-o', path('found/'));
  relievo('decode', path('found.mp4'), '--format', 'depth', '--bits', 8, '-o', path('found-depth/'));
  const labels = await readGreyFrames(path('found'));
  expect(labels.length).toBe(10);
  labels.forEach((grey, at) =>
    expect(
      iou(
        where(grey, (label) => label === 1),
        maskOf(320, 180, ballAt(at + 2)),
      ),
    ).toBeGreaterThan(0.85),
  );
  const { data } = (await readGreyFrames(path('found-depth')))[5];
  expect(data[95 * 320 + 95] - data[95 * 320 + 200]).toBeGreaterThan(20);
});
