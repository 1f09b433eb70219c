import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { layouts } from '@/lib/stereo/layouts';
import {
  ffmpeg,
  ffprobe,
  relievo,
  scratchFolder,
  tryRelievo,
  writeFrames,
  writePicture,
} from '../support/files';
import { maskOf, pictureOf, rectangle } from '../support/pictures';
import { ffmpegPath, mkvmergePath } from '../support/programs';

const path = scratchFolder();
// A white card at depth 1, centred on column 80, on black at depth 0. It moves 4 pixels each way.
const isCard = rectangle(70, 20, 20, 50);
const picture = pictureOf(160, 90, (x, y) => Array(3).fill(isCard(x, y) ? 255 : 0));
const depth = maskOf(160, 90, isCard);
const STEREO = ['--parallax', 5, '--convergence', 0];
const photo = (name, ...words) => [
  'convert',
  path('photo.png'),
  '--depth',
  path('depth.png'),
  ...STEREO,
  ...words,
  '-o',
  path(name),
];
const clip = (name, ...words) => [
  'convert',
  path('clip'),
  '--depth',
  path('depths'),
  '--fps',
  8,
  ...STEREO,
  ...words,
  '-o',
  path(name),
];

beforeAll(async () => {
  await writePicture(path('photo.png'), picture);
  await writePicture(path('depth.png'), depth);
  await writeFrames(path('clip'), [picture, picture]);
  await writeFrames(path('depths'), [depth, depth]);
});

/** The card's middle along one row of a part of a picture, in the source's pixels. */
async function cardIn(image, { left = 0, width = 160, row = 45, channel = 1 } = {}) {
  const levels = await image
    .extract({ left, width, top: row, height: 1 })
    .extractChannel(channel)
    .raw()
    .toBuffer();
  const lit = [...levels.keys()].filter((x) => levels[x] > 128);
  return ((lit[0] + lit.at(-1) + 1) / 2) * (160 / width);
}

describe('a near object lies further right in the left eye', () => {
  const PARTS = {
    sbs: [{}, { left: 160 }],
    cross: [{ left: 160 }, {}],
    'half-sbs': [{ width: 80 }, { left: 80, width: 80 }],
    tb: [{}, { row: 135 }],
    'half-tb': [{ row: 22 }, { row: 67 }],
    rows: [{ row: 44 }, { row: 45 }],
    anaglyph: [{ channel: 0 }, { channel: 2 }],
  };
  const eyesIn = (file, parts) => Promise.all(parts.map((part) => cardIn(sharp(file), part)));

  // Those with a projection are judged in pipeline/spatial.
  test('and no layout is left out here', () => {
    const stereo = layouts
      .filter(({ showsEyes, projection }) => showsEyes && !projection)
      .map(({ id }) => id);
    expect(stereo.sort()).toEqual([...Object.keys(PARTS), 'left', 'right', 'wiggle'].sort());
  });

  test.each(Object.entries(PARTS))('in %s', async (format, parts) => {
    relievo(...photo(`${format}.png`, '--format', format));
    expect(await eyesIn(path(`${format}.png`), parts)).toEqual([84, 76]);
  });

  test('in left and right, and in the frames of a wiggle', async () => {
    for (const format of ['left', 'right']) relievo(...photo(`${format}.png`, '--format', format));
    relievo(...clip('wiggle/', '--format', 'wiggle'));
    const files = ['left.png', 'right.png', 'wiggle/00000.png', 'wiggle/00001.png'];
    expect(await Promise.all(files.map((file) => cardIn(sharp(path(file)))))).toEqual([84, 76, 84, 76]);
  });

  test('in a quilt, whose grid is in its name', async () => {
    const { stdout } = relievo(...photo('glass.png', '--for', 'looking-glass', '--json'));
    expect(JSON.parse(stdout).suggestedName).toBe('glass_qs8x6a1.778.png');
    expect(await sharp(path('glass.png')).metadata()).toMatchObject({ width: 1280, height: 540 });
    relievo(...photo('glass_qs2x2a1.78.png', '--format', 'quilt'));
    const fromBottomLeft = [{ row: 135 }, { row: 135, left: 160 }, {}, { left: 160 }];
    expect(await eyesIn(path('glass_qs2x2a1.78.png'), fromBottomLeft)).toEqual([92, 84, 76, 68]);
  });

  test('in a JPS, which has the right eye first whatever the format', async () => {
    relievo(...photo('pair.jps', '--format', 'sbs'));
    expect(await eyesIn(path('pair.jps'), PARTS.cross)).toEqual([84, 76]);
  });

  test('in a GIF that loops', async () => {
    relievo(...photo('pair.gif'));
    expect(await sharp(path('pair.gif')).metadata()).toMatchObject({ pages: 2, loop: 0, height: 90 });
    expect(await Promise.all([0, 1].map((page) => cardIn(sharp(path('pair.gif'), { page }))))).toEqual([
      84, 76,
    ]);
  });

  test('in the pictures that the index of an MPO points to', async () => {
    relievo(...photo('pair.mpo'));
    const file = readFileSync(path('pair.mpo'));
    const header = file.indexOf('MPF\0') + 4;
    const entries = header + file.readUInt32BE(file.indexOf(Buffer.of(0xb0, 2, 0, 7), header) + 8);
    const images = [0, 16].map((entry) =>
      [0, 4, 8].map((field) => file.readUInt32BE(entries + entry + field)),
    );
    expect(images.map(([type]) => type & 0xffffff)).toEqual([0x020002, 0x020002]);
    expect(images[0][1] + images[1][1]).toBe(file.length);
    const jpegs = [file.subarray(0, images[0][1]), file.subarray(header + images[1][2])];
    expect(await Promise.all(jpegs.map((jpeg) => cardIn(sharp(jpeg))))).toEqual([84, 76]);
  });
});

test('depth has 16 bits unless 8 are asked for', async () => {
  for (const bits of [8, 16])
    relievo(
      'convert',
      path('photo.png'),
      '--format',
      'depth',
      ...(bits === 8 ? ['--bits', 8] : []),
      '-o',
      path(`${bits}.png`),
    );
  expect((await sharp(path('8.png')).metadata()).depth).toBe('uchar');
  const bytes = await sharp(path('16.png')).toColourspace('grey16').raw({ depth: 'ushort' }).toBuffer();
  expect(new Set(new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2)).size).toBeGreaterThan(
    256,
  );
});

test.each([
  [
    () => clip('a.mp4', '--format', 'sbs', '--codec', 'prores'),
    'cannot hold ProRes. End the name with .mov or .mkv',
  ],
  [() => clip('a.mp4', '--codec', 'hevc'), 'A cue stream is always H.264'],
  [() => clip('a.mpo'), 'has 2 frames'],
  [() => photo('a.jps', '--format', 'depth'), 'holds two eyes'],
  [() => photo('a.png', '--format', 'wiggle'), 'End the name with .gif'],
  [() => photo('a_qs0x99.png', '--format', 'quilt'), 'a quilt of 0 by 99'],
])('what a file cannot hold is refused by name (%#)', (words, message) => {
  expect(tryRelievo(...words())).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});

test('inspect gives the comfort of a cue stream, for the screen asked for', () => {
  relievo(...clip('cues.mp4', '--parallax', 1.2, '--convergence', 0.9, '--left-window', 0.5));
  const reportFor = (...words) => JSON.parse(relievo('inspect', path('cues.mp4'), '--json', ...words).stdout);
  expect(reportFor()).toMatchObject({
    stereo: { leftWindow: 0.5 },
    comfort: { screen: 'tv', behind: 1.08, inFront: 0.12, warnings: [] },
  });
  expect(reportFor('--screen', 'cinema').comfort.warnings).toMatchObject([
    { kind: 'divergence', first: 0, last: 1 },
  ]);
  expect(relievo('inspect', path('cues.mp4'), '--screen', 'cinema').stdout).toContain(
    'Frames 0 to 1. The eyes diverge',
  );
  expect(reportFor('--no-comfort').comfort).toBeUndefined();
});

test('view moves a picture by its disparity, and names what is wrong', async () => {
  await sharp(
    Uint8Array.from(depth.data, (inside) => 2 + 30 * inside),
    { raw: { width: 160, height: 90, channels: 1 } },
  ).toFile(path('disparity.png'));
  const words = [
    'view',
    path('photo.png'),
    '--scale',
    0.5,
    '--position',
    0.5,
    '-o',
    path('view.png'),
    '--disparity',
  ];
  relievo(...words, path('disparity.png'));
  expect(await cardIn(sharp(path('view.png')))).toBe(72);
  await writePicture(
    path('small.png'),
    maskOf(8, 8, () => true),
  );
  expect(tryRelievo(...words, path('small.png')).stderr).toContain('small.png is 8');
  expect(tryRelievo(...words, path('disparity.png'), '--right', path('photo.png')).status).toBe(2);
});

describe.skipIf(!ffmpegPath)('as ffprobe reads them', () => {
  function tagsOf(name) {
    const {
      streams: [stream],
      frames: [frame],
    } = ffprobe(path(name), '-show_streams', '-show_frames', '-select_streams', 'v');
    const stereoIn = ({ side_data_list: list = [] }) =>
      list.find(({ side_data_type: type }) => /stereo ?3d/i.test(type));
    return {
      ...stream,
      container: stream.tags?.stereo_mode ?? stereoIn(stream)?.type,
      hasMessage: stereoIn(frame) !== undefined,
    };
  }

  /** The frame-packing message alone, with the container left behind. */
  function messageIn(name, codec) {
    ffmpeg('-i', path(name), '-c', 'copy', '-f', codec, path(`${name}.raw`));
    const log = spawnSync(
      ffmpegPath,
      ['-f', codec, '-i', path(`${name}.raw`), '-vf', 'showinfo', '-f', 'null', '-'],
      { encoding: 'utf8' },
    ).stderr;
    return /type - (.*)/.exec(log)?.[1].trim();
  }

  test.each([
    ['half-sbs', 'h264', 'mp4', '16:9', 'side by side', 'side by side'],
    ['sbs', 'hevc', 'mp4', '32:9', 'side by side', 'side by side'],
    ['half-tb', 'h264', 'mp4', '16:9', 'top and bottom', 'top and bottom'],
    ['half-sbs', 'h264', 'mkv', '16:9', 'left_right', 'side by side'],
    ['tb', 'hevc', 'mkv', '8:9', 'top_bottom', 'top and bottom'],
    ['cross', 'h264', 'mkv', '32:9', 'right_left', 'side by side (inverted)'],
    ['rows', 'h264', 'mkv', '16:9', 'row_interleaved_lr', 'interleaved lines'],
    ['anaglyph', 'h264', 'mkv', '16:9', 'anaglyph_cyan_red', undefined],
    ['half-sbs', 'h264', 'mov', '16:9', undefined, 'side by side'],
  ])('%s in %s and %s is tagged', (format, codec, extension, aspect, container, message) => {
    const name = `${format}-${codec}.${extension}`;
    relievo(...clip(name, '--format', format, '--codec', codec));
    expect(tagsOf(name)).toMatchObject({
      container,
      codec_name: codec,
      display_aspect_ratio: aspect,
      color_space: 'bt709',
      color_primaries: 'bt709',
      color_transfer: 'bt709',
      color_range: 'tv',
    });
    expect(messageIn(name, codec)).toBe(message);
  });

  test.skipIf(!mkvmergePath).each([
    ['half-sbs', 1],
    ['half-tb', 3],
    ['rows', 7],
    ['sbs', 1],
    ['tb', 3],
  ])(
    "to mkvmerge, %s in Matroska has the display size of one eye, which is the footage's",
    (format, mode) => {
      relievo(...clip(`${format}.mkv`, '--format', format));
      const { tracks, errors, warnings } = JSON.parse(
        spawnSync(mkvmergePath, ['-J', path(`${format}.mkv`)]).stdout,
      );
      expect([errors, warnings]).toEqual([[], []]);
      expect(tracks[0].properties).toMatchObject({ stereo_mode: mode, display_dimensions: '160x90' });
    },
  );

  test('the tags can be left out, and a place chooses the settings that no flag does', () => {
    const { stdout } = relievo(...clip('plain.mp4', '--for', 'tv', '--no-tags'));
    expect(tagsOf('plain.mp4')).toMatchObject({ container: undefined, hasMessage: false, width: 160 });
    expect(stdout).toContain('plain.3D.HSBS.mp4');
    expect(relievo(...clip('vr_3D.mp4', '--for', 'headset', '--format', 'tb')).stdout).not.toContain(
      'Call it',
    );
    expect(tagsOf('vr_3D.mp4')).toMatchObject({ codec_tag_string: 'hvc1', height: 180, hasMessage: true });
  });

  test.each([
    ['a.mp4', ['--chroma', 444], { profile: 'High 4:4:4 Predictive', pix_fmt: 'yuv444p' }],
    ['a.mov', ['--codec', 'prores'], { codec_tag_string: 'apch', color_space: 'bt709' }],
    ['b.mov', ['--codec', 'prores', '--chroma', 444], { codec_tag_string: 'ap4h' }],
    ['a.mkv', ['--codec', 'ffv1'], { codec_name: 'ffv1' }],
  ])('%s with %j holds the picture', async (name, words, expected) => {
    relievo(...clip(name, '--format', 'left', ...words));
    expect(tagsOf(name)).toMatchObject(expected);
    expect(
      await cardIn(
        sharp(
          ffmpeg('-i', path(name), '-frames:v', 1, '-pix_fmt', 'rgb24', '-c', 'png', '-f', 'image2', '-'),
        ),
      ),
    ).toBe(84);
  });

  test('depth in FFV1 is that of the 16-bit frames', () => {
    for (const name of ['deep.mkv', 'deep/'])
      relievo('convert', path('clip'), '--format', 'depth', '--codec', 'ffv1', '-o', path(name));
    const [video, frames] = ['deep.mkv', 'deep/%05d.png'].map((name) =>
      ffmpeg('-i', path(name), '-vsync', 0, '-pix_fmt', 'gray16le', '-f', 'rawvideo', '-'),
    );
    expect([video.length, video.equals(frames)]).toEqual([2 * 160 * 90 * 2, true]);
  });

  test('a JPS says that it is stereo', () => {
    relievo(...photo('tagged.jps'));
    expect(tagsOf('tagged.jps').hasMessage).toBe(true);
  });
});
