import { beforeAll, describe, expect, test } from 'vitest';
import { convert } from '../support/convert';
import { ffmpeg, ffprobe, scratchFolder } from '../support/files';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();
const MASTERING =
  'master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50):max-cll=900,300';
const PIXELS = 128 * 64;

/** The first frame's three planes, in 10-bit codes. */
function codesOf(name, filters = 'null') {
  const bytes = ffmpeg(
    '-i',
    path(name),
    '-vf',
    filters,
    '-frames:v',
    1,
    '-f',
    'rawvideo',
    '-pix_fmt',
    'yuv420p10le',
    '-',
  );
  return new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);
}
const meanError = (a, b) => a.reduce((sum, code, at) => sum + Math.abs(code - b[at]), 0) / a.length;

function tagsOf(name) {
  const [stream] = ffprobe(path(name), '-show_streams', '-select_streams', 'v').streams;
  const [frame] = ffprobe(path(name), '-show_frames', '-select_streams', 'v').frames;
  const valueOf = (text) => text.split('/').reduce((a, b) => a / b);
  const statics = (list = []) => {
    const all = Object.assign({}, ...list);
    return (
      all.max_content && [valueOf(all.red_x), valueOf(all.max_luminance), all.max_content, all.max_average]
    );
  };
  return {
    colour: [frame.color_transfer, frame.color_primaries, frame.color_space, frame.pix_fmt.endsWith('10le')],
    inContainer: statics(stream.side_data_list),
    inStream: statics(frame.side_data_list),
  };
}

describe.skipIf(!ffmpegPath)('HDR', () => {
  // A ramp far into the highlights, in a colour that BT.709 does not have.
  beforeAll(() => {
    const ramp = "color=s=128x64:r=5:d=0.6,format=yuv420p10le,geq=lum='200+5*X':cb='420+Y':cr=440";
    for (const [name, transfer, extra] of [
      ['pq.mp4', 'smpte2084', `:${MASTERING}`],
      ['hlg.mp4', 'arib-std-b67', ''],
    ])
      ffmpeg(
        ...[
          '-f',
          'lavfi',
          '-i',
          ramp,
          '-c:v',
          'libx265',
          '-x265-params',
          `log-level=none:lossless=1${extra}`,
        ],
        ...['-color_trc', transfer, '-color_primaries', 'bt2020', '-colorspace', 'bt2020nc', path(name)],
      );
  });
  const keep = { hdr: 'keep', format: 'sbs', parallax: 0, crf: 4 };
  const STATICS = [expect.closeTo(0.68, 3), 1000, 900, 300];

  test.each([
    ['hevc', 'mp4', STATICS],
    ['av1', 'mkv', STATICS],
    ['prores', 'mov', undefined],
  ])('PQ keeps its codes, its tags and its mastering data in %s', async (codec, extension, inStream) => {
    const name = `${codec}.${extension}`;
    const { notices } = await convert(path('pq.mp4'), path(name), { ...keep, codec });
    expect(notices).toEqual([]);
    expect(meanError(codesOf(name, 'crop=128:64:128:0'), codesOf('pq.mp4'))).toBeLessThan(1.5);
    expect(tagsOf(name)).toMatchObject({
      colour: ['smpte2084', 'bt2020', 'bt2020nc', true],
      inContainer: STATICS,
      ...(inStream && { inStream }),
    });
  });

  test('HLG stays HLG in spatial video, from a later frame and at another size', async () => {
    await convert(path('hlg.mp4'), path('hlg.mov'), {
      ...keep,
      format: 'spatial',
      codec: 'hevc',
      from: 1,
      size: '64x64',
    });
    expect(tagsOf('hlg.mov').colour).toEqual(['arib-std-b67', 'bt2020', 'bt2020nc', true]);
    expect(meanError(codesOf('hlg.mov'), codesOf('hlg.mp4', 'scale=64:32'))).toBeLessThan(2);
  });

  test('it is tone-mapped unless it is asked for, and with the reason where it cannot be kept', async () => {
    const noticeFor = async (name, options) =>
      (await convert(path('pq.mp4'), path(name), { ...keep, ...options })).notices.join();
    expect(await noticeFor('a.mp4', { hdr: 'tone-map', codec: 'hevc' })).toMatch(/to standard range\.$/);
    expect(await noticeFor('b.mp4', { codec: 'h264' })).toContain('as H.264 cannot hold HDR');
    expect(await noticeFor('c.mp4', { codec: 'hevc', format: 'anaglyph' })).toContain(
      'as anaglyph is made in standard range',
    );
    expect(tagsOf('a.mp4')).toMatchObject({
      colour: ['bt709', 'bt709', 'bt709', true],
      inContainer: undefined,
      inStream: undefined,
    });
    expect(
      meanError(codesOf('a.mp4', 'crop=128:64:0:0').subarray(0, PIXELS), codesOf('pq.mp4')),
    ).toBeGreaterThan(20);
  });
});

test.skipIf(!ffmpegPath)(
  'AV1 joins its segments into one stream that decodes, and refuses 4:4:4',
  async () => {
    ffmpeg(
      '-f',
      'lavfi',
      '-i',
      'testsrc2=s=128x64:r=6:d=2.5',
      '-colorspace',
      'bt709',
      '-crf',
      5,
      path('plain.mp4'),
    );
    await convert(path('plain.mp4'), path('plain-av1.mp4'), { codec: 'av1', parallax: 0, crf: 8 });
    const [coded, source] = ['plain-av1.mp4', 'plain.mp4'].map((name) =>
      ffmpeg('-i', path(name), '-f', 'rawvideo', '-pix_fmt', 'gray', '-'),
    );
    expect([ffprobe(path('plain-av1.mp4'), '-show_streams').streams[0].codec_name, coded.length]).toEqual([
      'av1',
      15 * PIXELS,
    ]);
    expect(meanError(coded, source)).toBeLessThan(2);
    await expect(convert(path('plain.mp4'), path('no.mp4'), { codec: 'av1', chroma: '444' })).rejects.toThrow(
      'only as 4:2:0',
    );
  },
);
