import { beforeAll, expect, test } from 'vitest';
import { cloudyNoise } from '@/lib/demo/paint';
import { openSource } from '@/lib/pipeline/sources/source-recipe';
import { convert } from '../support/convert';
import { ffmpeg, readGreyFrames, relievo, scratchFolder, writeFrames } from '../support/files';
import { pictureOf } from '../support/pictures';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();
const grey = (levelAt) => pictureOf(160, 90, (x, y) => Array(3).fill(levelAt(x, y)));
const world = (part, shift) => grey((x, y) => 255 * cloudyNoise((x + shift) / 12, y / 12 + 50 * part, 3));

// FFmpeg makes the edit: a dissolve over frames 11 to 19, and a fade out from frame 31 that is black from frame 40.
beforeAll(async () => {
  if (!ffmpegPath) return;
  for (const seed of [1, 2])
    await writeFrames(
      path(`shot${seed}`),
      Array.from({ length: 34 }, (_, frame) => world(seed, frame)),
    );
  const edit = 'xfade=duration=0.4:offset=0.4,fade=out:30:10';
  ffmpeg(
    '-i',
    path('shot1/%d.png'),
    '-i',
    path('shot2/%d.png'),
    '-lavfi',
    edit,
    '-crf',
    12,
    '-pix_fmt',
    'yuv420p',
    path('clip.mp4'),
  );
  await writeFrames(
    path('depth'),
    Array.from({ length: 44 }, (_, frame) => grey(() => (frame < 15 ? 50 : 250))),
  );
});

test.skipIf(!ffmpegPath)('shots lists a dissolve and a fade, and cuts halfway through the dissolve', () => {
  const { shots, transitions } = JSON.parse(relievo('shots', path('clip.mp4'), '--json').stdout);
  const [dissolve, ...others] = transitions;
  expect(others).toEqual([{ kind: 'fade', first: 31, last: 43, blank: { first: 40, last: 43 } }]);
  expect(dissolve.kind).toBe('dissolve');
  expect(Math.abs(dissolve.first - 11) + Math.abs(dissolve.last - 19)).toBeLessThanOrEqual(1);
  const cut = Math.ceil((dissolve.first + dissolve.last) / 2);
  expect(shots).toEqual([
    { first: 0, last: cut - 1 },
    { first: cut, last: 43 },
  ]);
});

test.skipIf(!ffmpegPath)('depth is blended through the dissolve, wherever an export begins', async () => {
  async function levelsFrom(from) {
    const output = path(`blend${from}/`);
    await convert(
      path('clip.mp4'),
      output,
      { format: 'depth', bits: '8', from, to: 21 },
      { depth: { path: path('depth') } },
    );
    return (await readGreyFrames(output)).map(({ data }) => data[7000]);
  }
  const levels = await levelsFrom(0);
  const mixed = [...Array(11).fill(50), 70, 90, 110, 130, 150, 170, 190, 210, 230, 250, 250];
  // A frame of the dissolve is worth 20 levels.
  expect(Math.max(...levels.map((level, frame) => Math.abs(level - mixed[frame])))).toBeLessThanOrEqual(20);
  expect(await levelsFrom(16)).toEqual(levels.slice(16));
});

test.skipIf(!ffmpegPath)('a fade flattens the stereo, even where the parallax is given', async () => {
  await convert(path('clip.mp4'), path('cue.mp4'), { format: 'cue', parallax: 4 });
  const source = await openSource({ kind: 'stream', path: path('cue.mp4') });
  const parallaxes = [];
  for await (const shown of source.footage.frames())
    parallaxes.push((await source.sceneAt(parallaxes.length, shown)).stereo.parallax);
  await source.close();
  expect(parallaxes.slice(29)).toEqual([4, 4, 3.6, 3.2, 2.8, 2.4, 2, 1.6, 1.2, 0.8, 0.4, 0, 0, 0, 0]);
});
