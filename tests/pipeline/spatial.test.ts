import { readFileSync } from 'node:fs';
import decodeHeic from 'heic-decode';
import { beforeAll, describe, expect, test } from 'vitest';
import { cloudyNoise } from '@/lib/demo/paint';
import { Decoder } from '@/lib/media/node/decoder';
import { Demuxer } from '@/lib/media/node/demuxer';
import { convert } from '../support/convert';
import {
  ffmpeg,
  ffprobe,
  readGrey,
  readGreyFrames,
  scratchFolder,
  writeFrames,
  writePicture,
} from '../support/files';
import { pictureOf } from '../support/pictures';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();
// Not whole coding blocks, so that both layers need their cropping window. At 6 a second, there are two segments.
const SIZE = { width: 150, height: 84 };
const FRAMES = 15;
const grey = (levelAt) => pictureOf(SIZE.width, SIZE.height, (x, y) => Array(3).fill(levelAt(x, y)));
const stereo = { parallax: 8, convergence: 0, crf: 10 };
const recipe = { depth: { path: path('near.png') }, framesPerSecond: 6 };
const meanError = (a, b) => a.reduce((sum, level, at) => sum + Math.abs(level - b[at]), 0) / a.length;
const fullRange = (luma) => Float32Array.from(luma, (level) => ((level - 16) * 255) / 219);
const eyes = {};

beforeAll(async () => {
  await writeFrames(
    path('clip'),
    Array.from({ length: FRAMES }, (_, frame) =>
      grey((x, y) => 255 * cloudyNoise((x + 2 * frame) / 10, y / 10, 2)),
    ),
  );
  await writePicture(
    path('near.png'),
    grey(() => 255),
  );
  for (const format of ['left', 'right']) {
    await convert(path('clip'), path(`${format}/`), { ...stereo, format, synthesis: 'draft' }, recipe);
    eyes[format] = await readGreyFrames(path(format));
  }
});

/** The luma of each picture of one view, by the MV-HEVC decoder of the FFmpeg in node-av. */
async function viewOf(file, view) {
  const demuxer = await Demuxer.open(file);
  const { codecId, extradata } = demuxer.video().codecpar;
  const decoder = await Decoder.openBare(codecId, {
    extradata,
    options: { view_ids: String(view), err_detect: 'explode' },
  });
  const pictures = [];
  async function take(packet) {
    for await (const frame of decoder.decode(packet))
      pictures.push(frame.toBuffer().subarray(0, frame.width * frame.height));
  }
  for await (const packet of demuxer.videoFrom()) await take(packet);
  await take(null);
  decoder.close();
  await demuxer.close();
  return pictures;
}

/** The first box of a type, anywhere in a small file. */
function boxIn(bytes, type) {
  const at = bytes.indexOf(type);
  return at < 0 ? undefined : bytes.subarray(at + 4, at - 4 + bytes.readUInt32BE(at - 4));
}

describe('spatial video', () => {
  const spatial = { ...stereo, format: 'spatial', codec: 'hevc', synthesis: 'draft' };

  test.each(['ultrafast', 'slow'])('gives back both eyes of every frame at preset %s', async (preset) => {
    await convert(path('clip'), path(`${preset}.mov`), { ...spatial, preset }, recipe);
    for (const [view, [own, other]] of [
      ['left', 'right'],
      ['right', 'left'],
    ].entries()) {
      const pictures = (await viewOf(path(`${preset}.mov`), view)).map(fullRange);
      expect(pictures.length).toBe(FRAMES);
      expect(Math.max(...pictures.map((luma, frame) => meanError(luma, eyes[own][frame].data)))).toBeLessThan(
        2,
      );
      expect(meanError(pictures[5], eyes[other][5].data)).toBeGreaterThan(20);
    }
  });

  test.skipIf(!ffmpegPath)('is the left eye to a player that knows one layer', () => {
    const levels = ffmpeg('-i', path('slow.mov'), '-f', 'rawvideo', '-pix_fmt', 'gray', '-');
    expect(levels.length).toBe(FRAMES * SIZE.width * SIZE.height);
    expect(meanError(levels.subarray(-SIZE.width * SIZE.height), eyes.left.at(-1).data)).toBeLessThan(2);
  });

  test("has Apple's boxes", () => {
    const file = readFileSync(path('slow.mov'));
    const numberIn = (type) => boxIn(file, type).readUInt32BE(boxIn(file, type).length - 4);
    expect(['hvc1', 'hvcC', 'lhvC', 'vexu', 'eyes', 'cams'].filter((type) => !boxIn(file, type))).toEqual([]);
    // Both eyes, 65 mm apart, not to be shifted, flat, and 60 degrees across.
    expect([
      numberIn('stri'),
      numberIn('blin'),
      numberIn('dadj'),
      boxIn(file, 'prji').toString('latin1', 4),
      numberIn('hfov'),
    ]).toEqual([3, 65_000, 0, 'rect', 60_000]);
    // The second layer's own two arrays: an SPS and a PPS.
    expect(boxIn(file, 'lhvC')[5]).toBe(2);
  });

  test('is refused in another container or codec', async () => {
    await expect(convert(path('clip'), path('no.mp4'), spatial)).rejects.toThrow('only as .mov');
    await expect(convert(path('clip'), path('no.mov'), { ...spatial, codec: 'h264' })).rejects.toThrow(
      'always HEVC',
    );
    await expect(convert(path('clip'), path('no.heic'), spatial)).rejects.toThrow('holds one');
  });
});

test('a spatial photo holds the left eye and then the right, as a pair', async () => {
  await convert(
    path('clip'),
    path('photo.heic'),
    { ...stereo, format: 'spatial', synthesis: 'draft', to: 0 },
    recipe,
  );
  const file = readFileSync(path('photo.heic'));
  const images = await decodeHeic.all({ buffer: file });
  const errors = [];
  for (const [index, eye] of [eyes.left, eyes.right].entries()) {
    const { data } = await images[index].decode();
    errors.push(
      meanError(
        data.filter((_, at) => at % 4 === 0),
        eye[0].data,
      ) < 2,
    );
  }
  expect([errors, [...boxIn(file, 'ster').subarray(8)]]).toEqual([
    [true, true],
    [0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 2],
  ]);
});

describe.skipIf(!ffmpegPath)('VR180', () => {
  test("FFmpeg's own projection finds each eye on a screen 4 m wide at 3.5 m", async () => {
    await convert(
      path('clip'),
      path('sphere.png'),
      { ...stereo, format: 'vr180', synthesis: 'draft', to: 0 },
      recipe,
    );
    const { width, height } = await readGrey(path('sphere.png'));
    expect([width, height]).toEqual([800, 400]);
    const degrees = (metres) => (360 / Math.PI) * Math.atan(metres / 2 / 3.5);
    for (const [index, eye] of [eyes.left, eyes.right].entries()) {
      // Each eye turns in to look at the middle of the screen.
      const yaw = ((0.5 - index) * 0.065 * 180) / 3.5 / Math.PI;
      const flat = `v360=hequirect:flat:h_fov=${degrees(4)}:v_fov=${degrees((4 * SIZE.height) / SIZE.width)}:yaw=${yaw}:w=${SIZE.width}:h=${SIZE.height}`;
      const seen = ffmpeg(
        '-i',
        path('sphere.png'),
        '-vf',
        `crop=400:400:${400 * index}:0,${flat}`,
        '-f',
        'rawvideo',
        '-pix_fmt',
        'gray',
        '-',
      );
      expect(meanError(seen, eye[0].data)).toBeLessThan(4);
    }
  });

  test.each(['mp4', 'mkv'])('an %s says that it is half a sphere, side by side', async (extension) => {
    await convert(
      path('clip'),
      path(`sphere.${extension}`),
      { format: 'vr180', to: 1, size: '640x640' },
      recipe,
    );
    const [{ width, side_data_list: tags }] = ffprobe(path(`sphere.${extension}`), '-show_streams').streams;
    // Each eye is a whole number of 16-pixel blocks, within the cap.
    expect(width).toBe(608);
    expect(tags).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ type: 'side by side' }),
        expect.objectContaining({ projection: 'tiled equirectangular', bound_left: 304, bound_top: 0 }),
      ]),
    );
  });
});
