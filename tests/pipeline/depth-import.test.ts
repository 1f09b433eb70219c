import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { levelsIn } from '@/lib/depth/fitted-map';
import { mapIndexAt } from '@/lib/depth/reading';
import { using } from '@/lib/image/frame';
import { parseIw3Manifest } from '@/lib/media/iw3';
import { openDepthFootage } from '@/lib/media/node/depth-footage';
import { readPortraitDepth } from '@/lib/media/node/depth/portrait';
import { pictureFootage } from '@/lib/media/node/picture-footage';
import { placeDepthFiles } from '@/lib/pipeline/sources/depth-files';
import { depthSupply, plainReading } from '@/lib/pipeline/sources/depth-levels';
import { matchRun } from '@/lib/pipeline/sources/matching';
import { writeDepth, writeExr } from '../support/depth-files';
import {
  app1,
  floatTiffBytes,
  greyImage,
  metresAt,
  npyBytes,
  orangeJpeg,
  pfmBytes,
  SIZE,
  trueDepthAt,
  valuesOf,
  withXmp,
  writeGDepthPhoto,
  writeNpz,
} from '../support/depth-formats';
import { ffmpeg, scratchFolder } from '../support/files';
import { fuzz } from '../support/fuzz';
import { pictureOf, texture } from '../support/pictures';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();
const file = (name, bytes) => (writeFileSync(path(name), bytes), path(name));
const exr = (channels, texts) => writeExr(path('depth.exr'), SIZE, channels, texts);
const floats = (valueAt) => valuesOf(Float32Array, valueAt);
const disparityAt = (x, y) => 600 / metresAt(x, y);
const normalizedAt = (x, y) => (metresAt(x, y) - 2) / 18;
const grey = (x, y) => Array(3).fill(texture(x, y));
const BLACK = { near: 'black' };

function clip(frameCount, pictureAt = () => pictureOf(64, 36, grey)) {
  return pictureFootage({ name: 'clip', size: SIZE, frameCount, framesPerSecond: 25 }, pictureAt);
}

async function read(
  input,
  choices = {},
  footage = clip(1),
  wanted = { first: 0, last: footage.frameCount - 1 },
) {
  const said = { remarks: [], notices: [] };
  const context = {
    onRemark: (text) => said.remarks.push(text),
    onNotice: (text) => said.notices.push(text),
  };
  const placed = await placeDepthFiles({ path: input, ...choices }, footage, wanted, context);
  const depth = await openDepthFootage(input, placed.reading.channel);
  const maps = [];
  for await (const { content } of depthSupply(depth, placed.reading, placed.last - placed.first + 1).frames(
    0,
  ))
    maps.push(using(content.retain(), levelsIn).data.slice());
  return { ...placed, ...said, maps };
}

function errorOf(levels, depthAt = trueDepthAt) {
  return Math.max(...floats(depthAt).map((depth, at) => Math.abs(levels[at] / 65535 - depth)));
}

async function expectTrue(input, choices, tolerance = 0.001) {
  const { maps, notices, remarks } = await read(input, choices);
  expect(errorOf(maps[0])).toBeLessThan(tolerance);
  expect(notices).toEqual([]);
  return remarks[0];
}

describe('EXR', () => {
  const other = (x) => x / 64;
  const vector = (name) => ({ [`${name}.X`]: other, [`${name}.Y`]: other, [`${name}.Z`]: other });
  const colours = { B: other, G: () => 0, R: () => 1 };

  test.each([
    ['Z', { ...colours, ...vector('N'), ...vector('P'), Z: metresAt }],
    [
      'View.Depth.Z',
      {
        'View.Denoising Depth.Z': other,
        'View.Depth.Z': metresAt,
        'View.Mist.Z': other,
        ...vector('View.Normal'),
      },
    ],
    ['depth.V', { ...vector('Position'), 'depth.V': metresAt }],
    ['Z.R', { ...colours, 'Z.B': metresAt, 'Z.G': metresAt, 'Z.R': metresAt }],
  ])('%s is found among other passes', async (name, channels) => {
    expect(await expectTrue(exr(channels))).toBe(
      `Depth from depth.exr: channel ${name}, black is near, as distance from 2 to 20.`,
    );
  });

  test.each([
    ["Nuke's 1/Z", () => exr({ 'depth.Z': (x, y) => 1 / metresAt(x, y) }, { 'nuke/version': '15.1' })],
    ['distances that went through Nuke', () => exr({ 'depth.Z': metresAt }, { 'nuke/version': '15.1' })],
    ['distances along a backward axis', () => exr({ Z: (x, y) => -metresAt(x, y) })],
    ['a tabletop', () => exr({ Z: (x, y) => metresAt(x, y) / 25 })],
    ['a mist pass', () => exr({ 'View.Mist.Z': normalizedAt })],
  ])('%s needs no option', (_, write) => expectTrue(write()));

  test('depth may be in red alone', () => expectTrue(exr({ B: () => 0, G: () => 0, R: metresAt }), BLACK));

  test('a channel can be named, and is asked for where none is depth', async () => {
    const input = exr({ 'a.V': other, 'b.V': disparityAt, ...vector('N') });
    await expectTrue(input, { channel: 'B' });
    await expect(read(input)).rejects.toThrow('--depth-channel with one of a.V, b.V, N.X, N.Y, N.Z.');
    await expect(read(input, { channel: 'c' })).rejects.toThrow('depth.exr has no channel c.');
  });

  test('the sky lies far away, and a stray pixel does not flatten the rest', async () => {
    const { maps } = await read(
      exr({ Z: (x, y) => (y === 0 ? [1e10, Infinity, NaN, 0][x % 4] : x + y === 1 ? 0.01 : metresAt(x, y)) }),
    );
    expect([...maps[0].subarray(0, 4), maps[0][18 * 64 + 24]]).toEqual([0, 0, 0, 0, 65535]);
  });
});

describe('other files', () => {
  const millimetres = () =>
    writeDepth(path('mm.png'), { ...SIZE, data: valuesOf(Uint16Array, (x, y) => 1000 * metresAt(x, y)) }, 16);
  const npy = (...array) => file('depth.npy', npyBytes(...array));

  test.each([
    ['a float TIFF from 0 to 1', () => file('a.tif', floatTiffBytes(trueDepthAt))],
    ['a float TIFF in metres', () => file('a.tif', floatTiffBytes(metresAt)), BLACK],
    ['PFM', () => file('a.pfm', pfmBytes(disparityAt))],
    [
      'big-endian PFM with negative disparities',
      () =>
        file(
          'a.pfm',
          pfmBytes((x, y) => disparityAt(x, y) - 99.5, true),
        ),
    ],
    ['doubles', () => npy('<f8', [36, 64], valuesOf(Float64Array, metresAt)), BLACK],
    ['normalized distances', () => npy('>f4', [1, 36, 64, 1], floats(normalizedAt)), BLACK],
    [
      'Fortran order',
      () =>
        npy(
          '<f4',
          [36, 64],
          valuesOf(Float32Array, (y, x) => disparityAt(x, y), { width: 36, height: 64 }),
          true,
        ),
    ],
    ['millimetres to 20 m', millimetres, BLACK],
  ])('%s', (_, write, choices = {}) => expectTrue(write(), choices));

  test('a range and a kind can be given', async () => {
    const { maps } = await read(file('a.pfm', pfmBytes(metresAt)), {
      near: 'black',
      kind: 'disparity',
      range: { least: 0, most: 40 },
    });
    expect(errorOf(maps[0], (x, y) => 1 - metresAt(x, y) / 40)).toBeLessThan(0.001);
  });

  test('a reading that looks inside out, and another shape, each get a warning', async () => {
    expect((await read(millimetres())).notices).toEqual([expect.stringContaining('--depth-near black')]);
    expect((await read(exr({ Z: disparityAt }))).notices).toEqual([
      expect.stringContaining('--depth-near white'),
    ]);
    await greyImage((x, y) => y / 64, { width: 36, height: 64 }).toFile(path('turned.png'));
    expect((await read(path('turned.png'))).notices).toEqual([
      expect.stringMatching(/is 36x64, but clip is 64x36.*turned/),
    ]);
  });

  test("a stored depth with no reading keeps its release's", async () => {
    const plain = async (input, near) => plainReading(await openDepthFootage(input), near);
    expect(await plain(millimetres(), 'black')).toMatchObject({
      kind: 'disparity',
      ranges: [{ least: 0, most: 65535 }],
    });
    expect(await plain(exr({ Z: normalizedAt }))).toMatchObject({
      near: 'black',
      kind: 'disparity',
      ranges: [{ least: 0, most: 1 }],
    });
  });

  test('an archive gives its depth array, frame by frame, and never its pickles', async () => {
    const stack = Float32Array.from(
      [1, 0.5, 0.25].flatMap((gain) => [...floats((x, y) => gain * trueDepthAt(x, y))]),
    );
    const pickle = npyBytes('|O', [36, 64], new Uint8Array(9));
    const arrays = {
      conf: npyBytes('<f4', [3, 36, 64], stack.toReversed()),
      depths: npyBytes('<f4', [3, 36, 64], stack),
      notes: pickle,
    };
    const { maps, reading } = await read(await writeNpz(path('a.npz'), arrays), {}, clip(3));
    expect([reading.channel, ...maps.map((map) => map[18 * 64 + 24])]).toEqual([
      'depths',
      65535,
      32768,
      16384,
    ]);
    await expect(read(path('a.npz'), { channel: 'notes' })).rejects.toThrow('pickled Python objects');
  });

  test('sizes are checked before anything is held', async () => {
    await expect(read(npy('<f4', [90000, 90000], new Uint8Array(8)))).rejects.toThrow('is 90000x90000');
    await expect(read(npy('<f4', [900, 8000, 8000], new Uint8Array(8)))).rejects.toThrow('too few values');
    await expect(read(file('a.pfm', 'Pf\n8000 8000\n-1\n'))).rejects.toThrow('too few values');
  });

  test.each([
    ['right', (x) => x >= 64, { width: 128, height: 36 }],
    ['top', (x, y) => y < 36, { width: 64, height: 72 }],
  ])('RGB-D has its depth on the %s', async (half, isDepth, { width, height }) => {
    const picture = pictureOf(width, height, (x, y) =>
      isDepth(x, y) ? Array(3).fill(255 * trueDepthAt(x % 64, y)) : [200, x, y],
    );
    await sharp(picture.data, { raw: { width, height, channels: 4 } }).toFile(path('rgbd.png'));
    expect(await expectTrue(path('rgbd.png'), {}, 0.003)).toContain(`channel ${half},`);
    if (!ffmpegPath) return;
    ffmpeg('-i', path('rgbd.png'), '-qp', 0, '-pix_fmt', 'yuv420p', path('rgbd.mp4'));
    await expectTrue(path('rgbd.mp4'), {}, 0.01);
  });

  test("iw3's export is read through its metric mapper, and stays in its folder", async () => {
    mkdirSync(path('iw3/maps'), { recursive: true });
    writeDepth(
      path('iw3/maps/00000000.png'),
      { ...SIZE, data: valuesOf(Uint16Array, (x, y) => 65535 * (1 - normalizedAt(x, y))) },
      16,
    );
    const manifest = (rest) => file('iw3/iw3_export.yml', `type: video\nfps: 25.0\n${rest}`);
    manifest('depth_dir: maps\nmapper: div_6\n');
    const curve = (near) => (0.6 / (1.6 - near) - 0.375) / 0.625;
    expect(errorOf((await read(path('iw3'))).maps[0], (x, y) => curve(1 - normalizedAt(x, y)))).toBeLessThan(
      0.001,
    );
    expect((await read(manifest('depth_dir: maps\nmapper: mul_2\n'))).notices).toEqual([
      expect.stringContaining('mul_2'),
    ]);
    await expect(read(manifest('depth_dir: ../maps\n'))).rejects.toThrow('outside its folder');
  });
});

describe('portrait photos', () => {
  const linear = () => greyImage(normalizedAt).png().toBuffer();

  async function dynamicDepth() {
    const map = await linear();
    const xmp =
      `<rdf:li><Item:Length>0</Item:Length></rdf:li><rdf:li><Container:Item Item:Length="${map.length}" Item:DataURI="android/depthmap"/></rdf:li>` +
      '<DepthMap:Format>RangeLinear</DepthMap:Format><DepthMap:Near>2</DepthMap:Near><DepthMap:Far>20</DepthMap:Far><DepthMap:DepthURI>android/depthmap</DepthMap:DepthURI>';
    const piece = (from, to) =>
      app1(
        'http://ns.adobe.com/xmp/extension/\0',
        Buffer.alloc(36),
        Buffer.of(0, 0, 0, from),
        xmp.slice(from, to),
      );
    return Buffer.concat([
      withXmp(await orangeJpeg(), '', piece(90), piece(0, 90)),
      await orangeJpeg(),
      map,
      Buffer.from('video'),
    ]);
  }

  test('GDepth', async () => void (await expectTrue(await writeGDepthPhoto(path('a.jpg')), {}, 0.003)));
  test('Dynamic Depth, in extended XMP', async () =>
    void (await expectTrue(file('a.jpg', await dynamicDepth()), {}, 0.02)));

  test("Apple's auxiliary image turns with the photo", async () => {
    const stored = { width: 36, height: 64 };
    const map = await greyImage((x, y) => trueDepthAt(63 - y, x), stored)
      .jpeg({ quality: 100 })
      .toBuffer();
    const xmp =
      '<apdi:NativeFormat>1751411059</apdi:NativeFormat><apdi:FloatMinValue>0.05</apdi:FloatMinValue><apdi:FloatMaxValue>0.5</apdi:FloatMaxValue>';
    await expectTrue(
      file('a.jpg', Buffer.concat([await orangeJpeg(6, stored), withXmp(map, xmp)])),
      {},
      0.02,
    );
  });

  test('a HEIC depth image', async () => void (await expectTrue('tests/vectors/portrait.heic', {}, 0.03)));

  test('a map that is white near against the standard is turned round, with a warning', async () => {
    const { maps, notices } = await read(await writeGDepthPhoto(path('a.jpg'), trueDepthAt));
    expect(errorOf(maps[0])).toBeLessThan(0.003);
    expect(notices).toEqual([expect.stringContaining('turned round')]);
  });

  test('damage does no harm', async () => {
    await fuzz(await dynamicDepth(), (bytes) => readPortraitDepth(file('fuzz.jpg', bytes)), 150);
  });
});

test.each([
  ['npy', async () => npyBytes('<f4', [2, 6, 8], new Float32Array(96))],
  [
    'npz',
    async () =>
      readFileSync(await writeNpz(path('a.npz'), { depth: npyBytes('<f4', [6, 8], new Float32Array(48)) })),
  ],
  ['pfm', async () => Buffer.concat([Buffer.from('Pf\n4 3\n-1.0\n'), Buffer.alloc(48)])],
])('damage to %s does no harm', async (kind, make) => {
  await fuzz(await make(), (bytes) => openDepthFootage(file(`fuzz.${kind}`, bytes)), 150);
});

test("damage to iw3's manifest does no harm", () =>
  fuzz(
    Buffer.from('type: video\nfps: 23.976\nrgb_dir: rgb\nmapper: none\nuser_data: {a: [1]}\n'),
    parseIw3Manifest,
  ));

describe('a run of maps', () => {
  test('has a range for each shot, whichever frames are exported', async () => {
    mkdirSync(path('shots'));
    const scaleAt = (frame) => (frame < 10 ? 1 : frame < 19 ? 50 : 25);
    for (let frame = 0; frame < 20; frame++)
      writeExr(path(`shots/z.${1001 + frame}.exr`), SIZE, { Z: (x, y) => scaleAt(frame) * metresAt(x, y) });
    const footage = clip(20, (frame) =>
      pictureOf(64, 36, frame < 10 ? grey : (x, y) => [x * 4, 250 - 7 * y, (x * y) % 90]),
    );
    const { reading, maps } = await read(path('shots/z.####.exr'), {}, footage);
    expect(reading.ranges).toEqual([
      { from: 0, least: 2, most: 20 },
      { from: 10, least: 50, most: 1000 },
    ]);
    expect(errorOf(maps[9])).toBeLessThan(0.001);
    expect((await read(path('shots'), {}, footage, { first: 12, last: 14 })).reading.ranges).toEqual([
      reading.ranges[1],
    ]);
  });

  const even = (frameCount, rate) => ({ frameCount, secondsAt: (frame) => frame / rate });
  const all = ({ frameCount }) => ({ first: 0, last: frameCount - 1 });

  test('is matched by time, in a few numbers however long it is', () => {
    const footage = even(90_000, 30);
    const { timing } = matchRun(even(72_000, 24), footage, all(footage));
    expect([0, 3, 50_001, 89_999].map((frame) => mapIndexAt(timing, frame))).toEqual([0, 2, 40_001, 71_999]);
    expect(timing.length).toBeLessThan(4);
    const times = [0, 1, 2, 6, 7, 8, 9, 13, 14];
    const uneven = { frameCount: 8, secondsAt: (frame) => times[frame] / 25 };
    const matched = matchRun(even(14, 25), uneven, all(uneven));
    expect(times.slice(0, 8).map((_, frame) => mapIndexAt(matched.timing, frame))).toEqual(times.slice(0, 8));
  });

  test('need only cover the frames that are exported, and one still serves them all', () => {
    const match = (run) => matchRun(run, even(100, 25), { first: 50, last: 74 }, true);
    expect(match({ frameCount: 25 })).toEqual({ first: 50, last: 74 });
    expect(match({ frameCount: 80 })).toEqual({ first: 0, last: 79 });
    expect(match(even(50, 50))).toMatchObject({ first: 50, last: 74 });
    expect(match({ frameCount: 1 })).toEqual({ first: 50, last: 74, timing: [[0, 0]] });
    expect([match({ frameCount: 60 }), match(even(60, 25)), match(even(200, 25))]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });
});
