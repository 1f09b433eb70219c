import { beforeAll, describe, expect, test } from 'vitest';
import sharp from 'sharp';
import { reportComfort } from '@/lib/pipeline/files/comfort';
import { openSource } from '@/lib/pipeline/sources/source-recipe';
import { cloudyNoise } from '@/lib/demo/paint';
import { convert } from '../support/convert';
import { ffprobe, readGrey, scratchFolder, writeFrames, writePicture } from '../support/files';
import { area, maskOf, pictureOf, rectangle } from '../support/pictures';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();
const grey = (width, height, levelAt) => pictureOf(width, height, (x, y) => Array(3).fill(levelAt(x, y)));
const depthIn = (name) => ({ depth: { path: path(name) } });
const rowOf = ({ width, data }, y) => [...data.subarray(y * width, (y + 1) * width)];

/** A ramp whose level is its column, with a bright line in the middle, all at the nearest depth. */
beforeAll(async () => {
  await writePicture(
    path('ramp.png'),
    grey(200, 100, (x) => 20 + x),
  );
  await writePicture(
    path('line.png'),
    grey(200, 100, (x) => (Math.abs(x - 100) < 2 ? 250 : 30)),
  );
  await writePicture(
    path('near.png'),
    grey(200, 100, () => 255),
  );
  await writePicture(path('box.png'), maskOf(200, 100, rectangle(40, 20, 80, 40)));
});

describe('--size', () => {
  test.each([
    ['sbs', '200x200', [200, 50]],
    ['tb', '1000x100', [100, 100]],
    ['half-sbs', '101x101', [100, 50]],
    ['rgbd', '120x90', [120, 30]],
    ['quilt', '400x400', [400, 156]],
    ['left', '4000x4000', [200, 100]],
  ])('caps all of %s at %s, and keeps its shape', async (format, size, wanted) => {
    await convert(path('ramp.png'), path(`${format}.png`), { format, size });
    const { width, height } = await readGrey(path(`${format}.png`));
    expect([width, height]).toEqual(wanted);
  });

  test('scales the picture, and in a cue stream its outlines with it', async () => {
    await convert(
      path('ramp.png'),
      path('small.mp4'),
      { format: 'cue', size: '100x100', crf: 0 },
      { masks: [path('box.png')] },
    );
    const source = await openSource({ kind: 'stream', path: path('small.mp4') });
    for await (const shown of source.footage.frames()) {
      const { mask } = (await source.sceneAt(0, shown)).regions[0];
      expect(mask.data).toEqual(maskOf(100, 50, rectangle(20, 10, 40, 20)).data);
      expect(area(mask)).toBe(800);
    }
    await source.close();
    await convert(path('ramp.png'), path('small.png'), { size: '100x100', parallax: 0 });
    const row = rowOf(await readGrey(path('small.png')), 20);
    expect(Math.max(...row.map((level, x) => Math.abs(level - (20.5 + 2 * x))))).toBeLessThan(2);
    expect.assertions(3);
  });

  test('is refused where no picture would be left', async () => {
    await expect(convert(path('ramp.png'), path('no.png'), { size: '20x20' })).rejects.toThrow(
      'would be 20x10',
    );
  });
});

describe('--crop-edges', () => {
  const stereo = { format: 'sbs', parallax: 10, convergence: 0 };
  const eyesOf = async (name) => {
    const row = rowOf(await readGrey(path(name)), 50);
    return [row.slice(0, 200), row.slice(200)];
  };
  /** A made-up strip does not go on with the ramp. */
  const worstStep = (eye) => Math.min(...eye.slice(4).map((level, x) => level - eye[x]));

  test('leaves only what the camera saw, at the same size', async () => {
    await convert(path('ramp.png'), path('filled.png'), stereo, depthIn('near.png'));
    await convert(path('ramp.png'), path('cropped.png'), { ...stereo, cropEdges: true }, depthIn('near.png'));
    expect((await eyesOf('filled.png')).map((eye) => worstStep(eye) < 2)).toEqual([true, true]);
    const [left, right] = await eyesOf('cropped.png');
    expect([left, right].map((eye) => worstStep(eye) >= 2)).toEqual([true, true]);
    // Each eye still reaches almost to one side of the picture.
    expect([right.length, left[0] < 23, right[199] > 216]).toEqual([200, true, true]);
  });

  test('is refused for a format with no eyes', async () => {
    await expect(
      convert(path('ramp.png'), path('no.png'), { format: 'depth', cropEdges: true }),
    ).rejects.toThrow('cropped from the eyes');
  });
});

describe('a smooth wiggle', () => {
  const wiggle = { format: 'smooth-wiggle', parallax: 10, convergence: 0, wiggleSeconds: 0.48 };

  test('swings from eye to eye and back as a GIF that loops', async () => {
    await convert(path('line.png'), path('sway.gif'), wiggle, depthIn('near.png'));
    const gif = sharp(path('sway.gif'), { animated: true });
    const { loop, delay } = await gif.metadata();
    expect([loop, delay]).toEqual([0, Array(12).fill(40)]);
    const data = await gif.extractChannel(0).raw().toBuffer();
    const places = delay.map((_, frame) => {
      const row = rowOf({ width: 200, data }, 100 * frame + 50).map((level) => Math.max(0, level - 40));
      return row.reduce((sum, level, x) => sum + level * x, 0) / row.reduce((sum, level) => sum + level);
    });
    const misses = places.map((x, frame) => Math.abs(x - 100 - 10 * Math.cos((2 * Math.PI * frame) / 12)));
    expect(Math.max(...misses)).toBeLessThan(0.3);
  });

  test.skipIf(!ffmpegPath)('is whole swings for six seconds as an MP4, at the size given', async () => {
    await convert(path('line.png'), path('sway.mp4'), { ...wiggle, size: '100x100' });
    const [stream] = ffprobe(path('sway.mp4'), '-show_streams').streams;
    expect(stream).toMatchObject({ width: 100, height: 50, nb_frames: '156', avg_frame_rate: '25/1' });
  });

  test('says what it needs', async () => {
    await writeFrames(
      path('two'),
      [0, 1].map(() => grey(32, 32, (x) => x)),
    );
    await expect(convert(path('two'), path('no.gif'), wiggle)).rejects.toThrow('made of one picture');
    await expect(convert(path('line.png'), path('no.png'), wiggle)).rejects.toThrow('.gif or .mp4');
  });
});

describe('--fit', () => {
  // Two shots: a wall with a near floor, and then a far middle in a near frame.
  beforeAll(async () => {
    const frames = Array.from({ length: 24 }, (_, frame) => frame);
    await writeFrames(
      path('film'),
      frames.map((frame) =>
        grey(96, 64, (x, y) => 255 * cloudyNoise((x + frame) / 8, y / 8 + (frame < 12 ? 0 : 40), 3)),
      ),
    );
    await writeFrames(
      path('maps'),
      frames.map((frame) =>
        grey(96, 64, (x, y) => (frame < 12 ? Math.min(255, 7 * y) : 5 * Math.abs(x - 48))),
      ),
    );
  });

  async function comfortOf(name, options) {
    const { remarks } = await convert(
      path('film'),
      path(name),
      { format: 'cue', ...options },
      depthIn('maps'),
    );
    const source = await openSource({ kind: 'stream', path: path(name) });
    return { remarks, ...(await reportComfort(source, 'cinema', {}).finally(() => source.close())) };
  }

  test('leaves a stream with no warning, where it had several', async () => {
    const kinds = (await comfortOf('plain.mp4')).warnings.map(({ kind }) => kind);
    expect(new Set(kinds)).toEqual(new Set(['divergence', 'window', 'jump']));
    const { warnings, inFront, remarks } = await comfortOf('fitted.mp4', { fit: 'cinema' });
    expect([warnings, inFront > 0.75]).toEqual([[], true]);
    expect(remarks.at(-1)).toMatch(/^Fitted for --screen cinema/);
  });

  test('takes the parallax as a ceiling, and refuses a convergence', async () => {
    expect((await comfortOf('low.mp4', { fit: 'cinema', parallax: 0.5 })).remarks.at(-1)).toContain(
      'parallax of 0.5%.',
    );
    await expect(comfortOf('no.mp4', { fit: 'tv', convergence: 0.5 })).rejects.toThrow(
      'Leave out --convergence',
    );
  });
});
