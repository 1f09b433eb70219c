import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { picturesOf } from '@/lib/media/node/footage';
import { openFootage, openProjectFootage } from '@/lib/media/node/open-footage';
import { ffmpeg, scratchFolder } from '../support/files';
import { pixelOf } from '../support/pictures';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();

/** A bar that moves 4 pixels a frame. */
function barVideo(name, rate, frames, filters, ...coding) {
  const source = `color=s=192x96:r=${rate},geq=lum='if(between(X-4*N,10,29),220,40)':cb=128:cr=128,trim=end_frame=${frames},${filters}`;
  ffmpeg('-f', 'lavfi', '-i', source, ...coding, path(name));
  return path(name);
}

async function framesOf(footage, from = 0) {
  const frames = [];
  for await (const { content, pts } of picturesOf(footage, from)) {
    const edges = [40, 41].map((y) =>
      Array.from({ length: 192 }, (_, x) => pixelOf(content, x, y)[0] > 128).indexOf(true),
    );
    frames.push({ edges, seconds: (pts * footage.timeBase.num) / footage.timeBase.den });
  }
  return frames;
}

const open = (file, fields = 'auto') => openFootage(file, 30, { fields });

describe.skipIf(!ffmpegPath)('fields', () => {
  beforeAll(() => {
    barVideo('film.vob', '24000/1001', 32, 'telecine', '-q:v', 2, '-flags', '+ilme+ildct');
    barVideo('film.mp4', '24000/1001', 32, 'telecine=first_field=bottom', '-qp', 4, '-g', 12);
  });

  test.each(['film.vob', 'film.mp4'])(
    'the pulldown of %s is undone, wherever a pass begins',
    async (name) => {
      const footage = await open(path(name));
      expect([footage.frameCount, footage.frameRate, footage.reading]).toEqual([
        32,
        { num: 24000, den: 1001 },
        { fields: 'telecine' },
      ]);
      expect(footage.notices).toEqual([expect.stringContaining('is telecined')]);
      const frames = await framesOf(footage);
      expect(frames).toEqual(
        Array.from({ length: 32 }, (_, frame) => ({
          edges: [10 + 4 * frame, 10 + 4 * frame],
          seconds: expect.closeTo((frame * 1001) / 24000, 4),
        })),
      );
      for (const from of [3, 14, 29]) expect(await framesOf(footage, from)).toEqual(frames.slice(from));
    },
  );

  test('a project from before keeps the frames that it was outlined on', async () => {
    expect(
      (await openProjectFootage(path('film.vob'), { framesPerSecond: 29.97, frameCount: 40 })).frameCount,
    ).toBe(40);
  });

  test.each([
    ['tff', 'top-first'],
    ['bff', 'bottom-first'],
  ])('unflagged combing that is %s is found, and can be left', async (order, fields) => {
    const file = barVideo(`${order}.mp4`, 50, 24, `interlace=${order}:lowpass=0,setfield=prog`, '-qp', 4);
    const footage = await open(file);
    expect(footage.reading).toEqual({ fields });
    expect((await framesOf(footage))[5].edges).toEqual([50, 50]);
    expect((await framesOf(await open(file, 'progressive')))[5].edges.sort()).toEqual([50, 54]);
  });

  test.each([
    ['doubled frames', 'fps=30000/1001'],
    ['grain', 'noise=alls=60:allf=t'],
    ['fine stripes that stand still', "geq=lum='if(lt(Y,30),255*mod(Y,2),lum(X,Y))':cb=128:cr=128"],
  ])('a whole picture with %s is left alone', async (_, filter) => {
    const footage = await open(barVideo('whole.mp4', '24000/1001', 20, filter, '-qp', 10));
    expect([footage.reading, footage.notices]).toEqual([undefined, []]);
  });

  test.each([
    ['size', 'scale=96:96,setsar=1', 48],
    ['pixels', 'setsar=2/3', 32],
  ])('a change of %s keeps the shape, between black bars', async (_, change, bar) => {
    const parts = ['setsar=1', change].map((filter, at) =>
      readFileSync(barVideo(`${at}.ts`, 25, 3, `geq=lum=200:cb=128:cr=128,${filter}`)),
    );
    writeFileSync(path('changes.ts'), Buffer.concat(parts));
    const frames = await framesOf(await open(path('changes.ts')));
    expect([frames[0].edges[0], frames.at(-1).edges[0]]).toEqual([0, bar]);
  });
});
