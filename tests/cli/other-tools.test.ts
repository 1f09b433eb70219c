import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { openExr } from '@/lib/media/node/exr';
import { convert } from '../support/convert';
import { writeDepth } from '../support/depth-files';
import { SIZE, trueDepthAt, valuesOf, writeGDepthPhoto } from '../support/depth-formats';
import { ffmpeg, ffprobe, readGrey, relievo, scratchFolder, writePicture } from '../support/files';
import { pictureOf } from '../support/pictures';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();
const BALL = 18 * 64 + 24;

beforeAll(async () => {
  for (const folder of ['take/rgb', 'take/depth']) mkdirSync(path(folder), { recursive: true });
  for (const frame of [1001, 1002, 1003]) {
    await writePicture(
      path(`take/rgb/shot.${frame}.png`),
      pictureOf(64, 36, (x, y) => [200, 3 * x, 5 * y]),
    );
    writeDepth(
      path(`take/depth/shot.${frame}.png`),
      { ...SIZE, data: valuesOf(Uint16Array, (x, y) => 65535 * trueDepthAt(x, y)) },
      16,
    );
  }
  writeFileSync(path('take/iw3_export.yml'), 'type: video\nfps: 23.976023976023978\nmapper: none\n');
});

test("a portrait photo's own depth is used, beside the photo and under a name that replaces nothing", async () => {
  await writeGDepthPhoto(path('me.jpg'));
  writeFileSync(path('me.depth.png'), 'an earlier one');
  const { stderr, stdout } = relievo('convert', path('me.jpg'), '--format', 'Depth', '--json');
  expect([stderr, JSON.parse(stdout).output]).toEqual([
    expect.stringContaining('has a depth map inside it'),
    path('me (2).depth.png'),
  ]);
  expect((await readGrey(path('me (2).depth.png'))).data[BALL]).toBe(255);
});

test.skipIf(!ffmpegPath)("iw3's export gives frames, rate, sound and depth", () => {
  ffmpeg('-f', 'lavfi', '-i', 'sine=d=1', path('take/audio.m4a'));
  expect(relievo('convert', path('take'), '--format', 'HSBS', '--parallax', '2,5%').stderr).toMatch(
    /^Depth from take: grey, white is near/,
  );
  const { streams } = ffprobe(path('take.3D.HSBS.mp4'), '-show_streams');
  expect(streams).toMatchObject([{ r_frame_rate: '24000/1001', nb_frames: '3' }, { codec_name: 'aac' }]);
});

test("depth goes out as EXR under the plate's numbers, in floats", async () => {
  relievo(
    'convert',
    path('take/rgb/shot.%04d.png'),
    '--depth',
    path('take/depth'),
    '--from',
    1,
    '--keep-names',
    '-o',
    path('out/z.####.exr'),
  );
  expect(readdirSync(path('out'))).toEqual(['z.1002.exr', 'z.1003.exr']);
  const [depth] = (await openExr(path('out/z.1002.exr'))).read(['Y']);
  expect([depth[BALL], depth[30 * 64 + 60]]).toEqual([1, expect.closeTo(trueDepthAt(60, 30), 3)]);
});

test("a plate's names are kept on request, but never over the plate", async () => {
  await convert(path('take/rgb'), path('named/'), { keepNames: true });
  expect(readdirSync(path('named'))).toEqual(readdirSync(path('take/rgb')));
  await expect(
    convert(path('take/rgb'), path('take/rgb/shot.####.png'), { keepNames: true }),
  ).rejects.toThrow('shot.1001.png is also an input');
  await expect(
    convert(path('take/rgb/shot.####.png'), path('take/rgb/'), { keepNames: true }),
  ).rejects.toThrow('is also an input');
  await expect(convert(path('take/rgb'), path('no/####.exr'))).rejects.toThrow(
    'Only depth is written as EXR',
  );
});

test('RGB-D is doubted, and read as picture and depth on request', async () => {
  await writePicture(
    path('both.png'),
    pictureOf(128, 36, (x, y) => (x < 64 ? [200, x, y] : Array(3).fill(255 * trueDepthAt(x - 64, y)))),
  );
  expect((await convert(path('both.png'), path('flat.png'))).notices).toEqual([
    expect.stringContaining('--rgbd'),
  ]);
  relievo('convert', path('both.png'), '--rgbd', '--format', 'depth', '-o', path('half.png'));
  const { width, data } = await readGrey(path('half.png'));
  expect([width, data[BALL], data[0]]).toEqual([64, 255, 0]);
});

test.skipIf(!ffmpegPath)('pulldown stays for depth that was made for every stored frame', async () => {
  const bar =
    "color=s=64x36:r=24000/1001,geq=lum='if(between(X-3*N,2,9),220,40)':cb=128:cr=128,trim=end_frame=16,telecine";
  ffmpeg('-f', 'lavfi', '-i', bar, '-qp', 4, path('film.mp4'));
  mkdirSync(path('twenty'));
  for (let frame = 0; frame < 20; frame++)
    copyFileSync(path('take/depth/shot.1001.png'), path(`twenty/${frame}.png`));
  expect(await convert(path('film.mp4'), path('film-3d.mp4'))).toMatchObject({
    frames: 16,
    notices: [expect.stringContaining('was undone')],
  });
  expect(
    await convert(path('film.mp4'), path('film-3d.mp4'), {}, { depth: { path: path('twenty') } }),
  ).toMatchObject({
    frames: 20,
    notices: [expect.stringContaining('pulldown stays')],
  });
});
