import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { picturesOf, taking } from '@/lib/media/node/footage';
import { openFootage } from '@/lib/media/node/open-footage';
import { ffmpeg, scratchFolder, writePicture } from '../support/files';
import { pictureOf, pixelOf } from '../support/pictures';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();
const QUARTERS = [
  [200, 40, 40],
  [40, 180, 60],
  [50, 60, 210],
  [225, 225, 225],
];
const chart = pictureOf(96, 64, (x, y) => QUARTERS[2 * (y >> 5) + (x >= 48)]);

async function opened(name, from = 0) {
  const footage = await openFootage(path(name), 30);
  const frames = [];
  for await (const frame of taking(40, picturesOf(footage, from))) frames.push(frame);
  return { ...footage, frames };
}

/** The worst miss at the middles of the quarters, which should show the chart's in this order. */
function missIn(picture, order = [0, 1, 2, 3]) {
  const { width, height } = picture;
  const misses = order.flatMap((wanted, at) =>
    pixelOf(picture, (width >> 2) * (1 + 2 * (at & 1)), (height >> 2) * (1 + (at & 2))).map(
      (level, channel) => Math.abs(level - QUARTERS[wanted][channel]),
    ),
  );
  return Math.max(...misses);
}

beforeAll(() => writePicture(path('chart.png'), chart));

describe.skipIf(!ffmpegPath)('video', () => {
  const encode = (name, words) =>
    ffmpeg('-loop', 1, '-i', path('chart.png'), '-frames:v', 3, ...words.split(' '), path(name));
  const tagged = (matrix, range) =>
    `-vf scale=out_color_matrix=${matrix}:out_range=${range} -colorspace ${matrix} -color_range ${range}`;

  test.each([
    ['limited BT.709.mp4', `${tagged('bt709', 'tv')} -pix_fmt yuv420p`],
    ['full BT.709.mp4', `${tagged('bt709', 'pc')} -pix_fmt yuv420p`],
    ['limited BT.601.mp4', `${tagged('smpte170m', 'tv')} -pix_fmt yuv420p`],
    ['full BT.601.avi', '-c:v mjpeg -q:v 2'],
    [
      '10-bit HEVC.mp4',
      `${tagged('bt709', 'tv')} -c:v libx265 -x265-params log-level=none -pix_fmt yuv420p10le`,
    ],
    ['ProRes.mov', '-c:v prores_ks'],
    ['VP9.webm', '-c:v libvpx-vp9 -pix_fmt yuv420p'],
    ['AV1.mkv', '-c:v libaom-av1 -cpu-used 8 -pix_fmt yuv420p'],
    ['MPEG-2.mpg', '-c:v mpeg2video -q:v 2'],
    ['MPEG-4 100% %03d \'a\' "ü" 映画.avi', '-c:v mpeg4 -q:v 2'],
  ])('%s has its true colours', async (name, words) => {
    encode(name, words);
    const { frames, notices } = await opened(name);
    expect([frames.length, notices]).toEqual([3, []]);
    expect(missIn(frames[1].content)).toBeLessThan(6);
  });

  test.each(['smpte2084', 'arib-std-b67'])('HDR in %s is tone-mapped, with a notice', async (transfer) => {
    const toHdr = `format=gbrp,zscale=tin=bt709:pin=bt709:min=gbr:t=${transfer}:p=bt2020:m=bt2020nc:r=tv:npl=203,format=yuv420p10le`;
    encode(
      'hdr.mkv',
      `-vf ${toHdr} -c:v ffv1 -color_trc ${transfer} -color_primaries bt2020 -colorspace bt2020nc`,
    );
    const { frames, notices } = await opened('hdr.mkv');
    expect(notices).toEqual([expect.stringContaining('tone-mapped')]);
    expect(missIn(frames[0].content)).toBeLessThan(40);
  });

  test('anamorphic pixels become square, and an odd size or nearly square pixels stay', async () => {
    encode('wide.mp4', '-vf setsar=2 -pix_fmt yuv420p');
    encode('near.mp4', '-vf scale=400:64,setsar=201/200:max=1000 -pix_fmt yuv420p');
    expect((await opened('near.mp4')).size.width).toBe(400);
    encode('odd.webm', '-vf scale=95:63,setsar=1 -pix_fmt yuv420p');
    const wide = await opened('wide.mp4');
    const odd = await opened('odd.webm');
    expect([wide.size, odd.size]).toEqual([
      { width: 192, height: 64 },
      { width: 95, height: 63 },
    ]);
    expect(Math.max(missIn(wide.frames[0].content), missIn(odd.frames[0].content))).toBeLessThan(6);
  });

  test.each([
    ['mirrored', [-1, 0, 0, 1], [1, 0, 3, 2]],
    ['turned right', [0, 1, -1, 0], [2, 0, 3, 1]],
    ['turned and mirrored', [0, 1, 1, 0], [0, 2, 1, 3]],
  ])('a track that is %s is shown so', async (name, matrix, order) => {
    const bytes = ffmpeg(
      '-i',
      path('chart.png'),
      '-pix_fmt',
      'yuv420p',
      '-movflags',
      'frag_keyframe+empty_moov',
      '-f',
      'mp4',
      '-',
    );
    [0, 1, 3, 4].forEach((entry, at) =>
      bytes.writeInt32BE(matrix[at] * 65536, bytes.indexOf('tkhd') + 44 + 4 * entry),
    );
    writeFileSync(path(`${name}.mp4`), bytes);
    expect(missIn((await opened(`${name}.mp4`)).frames[0].content, order)).toBeLessThan(6);
  });

  test('an edit list hides the frames before it', async () => {
    ffmpeg(
      '-f',
      'lavfi',
      '-i',
      "color=s=64x64:r=10:d=2,geq=lum='16+10*N':cb=128:cr=128",
      '-pix_fmt',
      'yuv420p',
      path('ramp.mp4'),
    );
    ffmpeg('-ss', 0.5, '-i', path('ramp.mp4'), '-c', 'copy', path('trimmed.mp4'));
    const { frameCount, frames } = await opened('trimmed.mp4');
    expect([frameCount, frames.length, frames[0].pts, frames[0].content.data[0]]).toEqual([
      15,
      15,
      0,
      expect.closeTo((50 * 255) / 219, -0.7),
    ]);
  });

  test('interlaced motion has no combing', async () => {
    const sliding =
      "color=s=96x64:r=50:d=0.4,geq=lum='if(lt(X,10+4*N),235,16)':cb=128:cr=128,interlace=lowpass=off";
    ffmpeg(
      '-f',
      'lavfi',
      '-i',
      sliding,
      '-flags',
      '+ildct+ilme',
      '-c:v',
      'mpeg2video',
      '-q:v',
      2,
      path('fields.mpg'),
    );
    const { content } = (await opened('fields.mpg')).frames[4];
    const widthOf = (y) => [...Array(96).keys()].filter((x) => pixelOf(content, x, y)[0] > 128).length;
    expect(widthOf(30)).toBeGreaterThan(40);
    expect(widthOf(31)).toBe(widthOf(30));
  });

  test.each(['mp4', 'mkv', 'ts', 'avi'])(
    'any frame of an .%s is found again by seeking',
    async (extension) => {
      ffmpeg(
        '-f',
        'lavfi',
        '-i',
        'testsrc2=s=64x64:r=10:d=4',
        '-g',
        7,
        '-c:v',
        'libx264',
        '-pix_fmt',
        'yuv420p',
        path(`seek.${extension}`),
      );
      const { frames } = await opened(`seek.${extension}`);
      for (const from of [7, 8, 22, 39]) {
        const [found] = (await opened(`seek.${extension}`, from)).frames;
        expect([
          found.pts,
          Buffer.from(found.content.data).compare(Buffer.from(frames[from].content.data)),
        ]).toEqual([frames[from].pts, 0]);
      }
    },
  );
});

describe('photos', () => {
  test.each([
    // sharp widens these by a shift, which leaves them up to a level darker.
    ['16-bit.png', (image) => image.toColourspace('rgb16'), 2],
    ['16-bit.TIF', (image) => image.toColourspace('rgb16').tiff({ compression: 'lzw' }), 2],
  ])('%s keeps its colours', async (name, change, most) => {
    await change(sharp(path('chart.png')).removeAlpha()).toFile(path(name));
    expect(missIn((await opened(name)).frames[0].content)).toBeLessThan(most);
  });

  test('so does CMYK, for a colour that ink can make', async () => {
    await sharp({ create: { width: 8, height: 8, channels: 3, background: '#b47850' } })
      .toColourspace('cmyk')
      .withIccProfile('cmyk')
      .toFile(path('ink.jpg'));
    expect((await sharp(path('ink.jpg')).metadata()).space).toBe('cmyk');
    expect(pixelOf((await opened('ink.jpg')).frames[0].content, 4, 4)).toEqual(
      [180, 120, 80].map((level) => expect.closeTo(level, -1.6)),
    );
  });

  test('so does HEIC', async () => {
    copyFileSync('tests/vectors/chart.heic', path('chart.heic'));
    expect(missIn((await opened('chart.heic')).frames[0].content)).toBeLessThan(8);
  });

  test('what is transparent lies over black', async () => {
    await sharp(path('chart.png')).removeAlpha().ensureAlpha(0.5).toFile(path('alpha.png'));
    expect([...(await opened('alpha.png')).frames[0].content.data.subarray(0, 4)]).toEqual(
      [100, 20, 20, 255].map((level) => expect.closeTo(level, -0.5)),
    );
  });
});

describe('folders of frames', () => {
  let folders = 0;
  function folderOf(names) {
    const folder = `frames ${folders++}`;
    mkdirSync(path(folder));
    for (const name of names.split(' ')) copyFileSync(path('chart.png'), path(`${folder}/${name}`));
    return folder;
  }

  test.each([
    ['998.PNG 999.PNG 1000.PNG .DS_Store ._998.PNG Thumbs.db', 3],
    ['v2_a.0010.png v2_a.0012.png v2_a.0014.png', 3],
    ['1000.png 1033.png 1067.png', 3],
    ['dawn.png dusk.png', 2],
  ])('%s is a run', async (names, frameCount) => {
    expect(await opened(folderOf(names))).toMatchObject({ frameCount });
  });

  test.each([
    ['a_008.png a_009.png a_012.png', /a_010\.png is missing: the frames go from a_009\.png to a_012\.png/],
    ['0.png 2.png 3.png', /1\.png is missing/],
    ['1.png 2.png 02.png', /2\.png and 0?2\.png are both frame 2/],
  ])('%s is not', (names, message) => expect(opened(folderOf(names))).rejects.toThrow(message));

  test('a frame of another size is named', async () => {
    const folder = folderOf('1.png 2.png');
    await sharp(path('chart.png'))
      .resize(48)
      .toFile(path(`${folder}/3.png`));
    await expect(opened(folder)).rejects.toThrow('3.png is 48x32, but 1.png is 96x64');
  });
});
