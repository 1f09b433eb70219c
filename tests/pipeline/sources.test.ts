import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { cloudyNoise } from '@/lib/demo/paint';
import { FramePool } from '@/lib/image/frame-pool';
import { Decoder } from '@/lib/media/node/decoder';
import { taking } from '@/lib/media/node/footage';
import { pictureFootage } from '@/lib/media/node/picture-footage';
import { exportSource } from '@/lib/pipeline/export';
import { writeProxy } from '@/lib/pipeline/files/proxy';
import { openMasksSource } from '@/lib/pipeline/sources/masks-source';
import { openStreamSource } from '@/lib/pipeline/sources/stream-source';
import { DEFAULT_EXPORT } from '@/lib/settings/export-options';
import { writeDepths } from '../support/depth-files';
import { scratchFolder } from '../support/files';
import { pictureOf } from '../support/pictures';

const path = scratchFolder();
const FRAMES = 150;
const CUTS = [30, 100];
const open = (depth) =>
  openMasksSource({ path: path('clip.mp4'), masks: [], framesPerSecond: 24, keepsBars: false, depth });

beforeAll(async () => {
  function pictureAt(frame) {
    const shot = CUTS.filter((cut) => cut <= frame).length;
    return pictureOf(160, 96, (x, y) =>
      Array(3).fill(255 * cloudyNoise((x + frame) / 12, y / 12 + 70 * shot, 3)),
    );
  }
  const timing = { name: 'clip', size: { width: 160, height: 96 }, frameCount: FRAMES, framesPerSecond: 24 };
  expect((await writeProxy(pictureFootage(timing, pictureAt), path('clip.mp4'), {})).cuts).toEqual(CUTS);
  const small = { width: 8, height: 6, data: Uint16Array.from({ length: 48 }, (_, at) => 5 * at) };
  writeDepths(path('depth'), Array(FRAMES).fill(small));
});

afterEach(() => {
  vi.restoreAllMocks();
  expect(FramePool.current().blocksInUse).toBe(0);
});

async function framesIntoShots(source, from, count = Infinity) {
  const counts = [];
  for await (const shown of taking(count, source.footage.frames(from)))
    counts.push((await source.sceneAt(from + counts.length, shown)).framesIntoShot);
  await source.close();
  return counts;
}

const wanted = Array.from({ length: FRAMES }, (_, frame) =>
  Math.min(63, frame - (CUTS.findLast((cut) => cut <= frame) ?? 0)),
);

test.each([0, 29, 31, 92, 99, 100, 149])(
  'convert finds the cuts that an import does, starting from frame %i',
  async (from) => {
    expect(await framesIntoShots(await open(), from, 12)).toEqual(wanted.slice(from, from + 12));
  },
);

test('and its cue stream carries them', async () => {
  const source = await open();
  await exportSource(source, path('cues.mp4'), { ...DEFAULT_EXPORT, preset: 'ultrafast' }).finally(
    source.close,
  );
  expect(await framesIntoShots(await openStreamSource(path('cues.mp4')), 0)).toEqual(wanted);
});

test.each(['cue', 'half-sbs'])(
  'an export as %s decodes its footage once, though cuts and a small depth map need it too',
  async (format) => {
    const source = await open({ path: path('depth') });
    const decoding = vi.spyOn(Decoder.prototype, 'decode');
    await exportSource(source, path('out.mp4'), {
      ...DEFAULT_EXPORT,
      format,
      preset: 'veryfast',
      synthesis: 'fine',
    }).finally(source.close);
    expect(decoding.mock.calls.filter(([packet]) => packet).length).toBe(FRAMES);
  },
);

test.each(['cue', 'anaglyph'])('an export as %s that is cancelled releases every frame', async (format) => {
  const source = await open({ path: path('depth') });
  const stopping = new AbortController();
  const context = { signal: stopping.signal, onProgress: (done) => done > 20 && stopping.abort() };
  const options = { ...DEFAULT_EXPORT, format, contours: 'points' };
  await expect(exportSource(source, path('out.mp4'), options, context).finally(source.close)).rejects.toThrow(
    'aborted',
  );
});
