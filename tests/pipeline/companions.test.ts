import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { trueHdMender } from '@/lib/media/node/truehd';
import { inspect } from '@/lib/pipeline/files/inspect';
import { convert } from '../support/convert';
import { ffmpeg, ffprobe, readGreyFrames, scratchFolder, writeFrames } from '../support/files';
import { pictureOf, seededRandom } from '../support/pictures';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();
const picture = (seconds, size = '96x64') => ['-f', 'lavfi', '-i', `color=gray:s=${size}:r=25:d=${seconds}`];
const sound = (expression, seconds) => ['-f', 'lavfi', '-i', `aevalsrc='${expression}':s=48000:d=${seconds}`];
const TONE = 'sin(3000*t)/2';
const make = (name, ...words) => (ffmpeg(...words, path(name)), path(name));
const streamsOf = (name) => ffprobe(path(name), '-show_streams').streams;

/** At 1,000 samples a second, by its timestamps: whether it is loud. */
function loudnessOf(name) {
  const filter = 'aresample=async=1:min_hard_comp=0.01:first_pts=0,aeval=abs(val(0)):c=mono';
  return [
    ...ffmpeg(
      '-i',
      path(name),
      '-ac',
      1,
      '-af',
      `pan=mono|c0<c0+c1+c2,${filter}`,
      '-ar',
      1000,
      '-f',
      'u8',
      '-',
    ),
  ].map((level) => level > 133);
}

describe.skipIf(!ffmpegPath)('sound', () => {
  test.each([
    ['start anew', 0, 1],
    ['leap ahead', 500, 1],
    ['have more sound than picture', 0, 1.3],
  ])('stays with the picture in joined recordings that %s', async (_, offset, seconds) => {
    const beep = `if(between(t,0.5,0.6),${TONE},0)`;
    const parts = [0, offset, 2 * offset].map((start) =>
      readFileSync(
        make('part.ts', ...picture(1), ...sound(beep, seconds), '-c:a', 'aac', '-output_ts_offset', start),
      ),
    );
    writeFileSync(path('joined.ts'), Buffer.concat(parts));
    const { frames, notices } = await convert(path('joined.ts'), path('joined.mkv'));
    const loudness = loudnessOf('joined.mkv');
    const start = Number(streamsOf('joined.mkv')[0].start_time);
    const beeps = [0, 1, 2].map((second) => loudness.indexOf(true, 1000 * second + 300) / 1000 - start);
    expect([frames, notices, beeps]).toEqual([
      75,
      [],
      [0.5, 1.5, 2.5].map((time) => expect.closeTo(time, 1.3)),
    ]);
  });

  test('surround TrueHD is copied into Matroska, and heard whole where it must become AAC', async () => {
    const input = make(
      'surround.mkv',
      ...picture(0.4),
      ...sound(TONE, 0.4),
      '-af',
      'aformat=channel_layouts=5.1(side)',
      '-strict',
      -2,
      '-c:a',
      'truehd',
    );
    expect((await convert(input, path('copied.mkv'))).notices).toEqual([]);
    const decoded = (file) => ffmpeg('-i', file, '-vn', '-f', 's32le', '-');
    expect(decoded(path('copied.mkv')).equals(decoded(input))).toBe(true);
    expect((await convert(input, path('surround.mp4'))).notices).toEqual([
      expect.stringMatching(/\(truehd\) was re-encoded as AAC.*\.mkv would keep/),
    ]);
    expect(loudnessOf('surround.mp4').filter(Boolean).length).toBeGreaterThan(380);
  });

  test('damaged TrueHD does no harm', () => {
    const random = seededRandom(3);
    const mend = trueHdMender();
    for (let round = 0; round < 500; round++) {
      const unit = Buffer.from(Array.from({ length: round % 70 }, () => 256 * random()));
      if (round % 2 && unit.length > 20) unit.fill(Buffer.from('f8726fba', 'hex'), 4, 8).fill(0x10, 20, 21);
      expect([0, 2]).toContain(mend(unit).length - unit.length);
    }
  });

  test("ALAC's last packet is kept, and a short track is named", async () => {
    const input = make(
      'alac.mkv',
      ...picture(0.8),
      ...sound(TONE, 0.8),
      ...sound(TONE, 0.2),
      '-map',
      0,
      '-map',
      1,
      '-map',
      2,
      '-c:a',
      'alac',
    );
    const { notices } = await convert(input, path('alac.mov'));
    expect(ffmpeg('-i', path('alac.mov'), '-map', '0:a:0', '-f', 'u8', '-').length).toBe(38400);
    expect(notices).toEqual([
      expect.stringMatching(/^Sound track 2 of alac.mkv has only 0.2\d s of sound for 0.80 s/),
    ]);
    expect((await convert(input, path('end.mov'), { from: 15 })).notices).toEqual([
      expect.stringMatching(/^Sound track 2 .* is empty/),
    ]);
  });

  test('goes with a folder of frames, and ends with it', async () => {
    await writeFrames(path('frames'), Array(10).fill(pictureOf(32, 32, () => [9, 9, 9])));
    const reading = { sound: make('long.wav', ...sound(`if(gt(t,0.2),${TONE},0)`, 3)) };
    await convert(path('frames'), path('frames.mov'), {}, { reading });
    const loudness = loudnessOf('frames.mov');
    expect([loudness.indexOf(true), loudness.length]).toEqual([
      expect.closeTo(200, -1),
      expect.closeTo(420, -2),
    ]);
    await expect(
      convert(path('frames'), path('no.mov'), {}, { reading: { sound: path('frames/0.png') } }),
    ).rejects.toThrow('0.png has no sound');
  });
});

describe.skipIf(!ffmpegPath)('metadata', () => {
  const tags = ['-metadata', 'title=<Ünï> & "co"', '-metadata', 'creation_time=2021-05-04T10:00:00Z'];
  beforeAll(() => {
    make('cover.png', ...picture(1), '-frames:v', 1);
    writeFileSync(path('face.ttf'), 'a font');
    const attach = (name, type, at) => ['-attach', path(name), `-metadata:s:t:${at}`, `mimetype=${type}`];
    make(
      'rich.mkv',
      ...picture(0.4),
      ...tags,
      ...attach('face.ttf', 'application/x-truetype-font', 0),
      ...attach('cover.png', 'image/png', 1),
    );
  });

  test('a part has its own timecode, and a cue stream with one still decodes', async () => {
    const input = make('timed.mov', ...picture(1), ...tags, '-timecode', '01:00:10:20');
    await convert(input, path('part.mp4'), { format: 'cue', from: 7 });
    expect(streamsOf('part.mp4')[0].tags.timecode).toBe('01:00:11:02');
    expect(ffprobe(path('part.mp4'), '-show_format').format.tags).toMatchObject({
      title: '<Ünï> & "co"',
      creation_time: '2021-05-04T10:00:00.000000Z',
    });
    expect((await inspect(path('part.mp4'))).bytes.cues).toBeGreaterThan(0);
  });

  test.each([
    ['mkv', ['h264', 'png', 'ttf'], []],
    ['mp4', ['h264', 'png'], [/face\.ttf/]],
    ['mov', ['h264'], [/cover art/, /face\.ttf/]],
  ])('fonts and cover art in %s are carried or named', async (extension, codecs, warnings) => {
    const { notices } = await convert(path('rich.mkv'), path(`carried.${extension}`));
    expect(notices).toEqual(warnings.map((warning) => expect.stringMatching(warning)));
    const streams = streamsOf(`carried.${extension}`);
    expect(streams.map((stream) => stream.codec_name).sort()).toEqual(codecs);
    expect(streams.filter(({ disposition }) => disposition.attached_pic).length).toBe(
      Number(codecs.includes('png')),
    );
  });

  test('footage that is tagged as stereo gets a warning', async () => {
    await convert(path('rich.mkv'), path('stereo.mkv'), { format: 'sbs' });
    expect((await convert(path('stereo.mkv'), path('again.mkv'))).notices).toEqual([
      expect.stringContaining('stereo already'),
    ]);
  });
});

describe.skipIf(!ffmpegPath)('drawn subtitles', () => {
  beforeAll(() => {
    writeFileSync(path('words.srt'), '1\n00:00:00,080 --> 00:00:00,160\n<i>Fish</i> & <chips\n');
    make('words.mkv', ...picture(0.2, '400x200'), '-i', path('words.srt'));
  });

  test('are in both eyes on their own frames, and hold still just in front of all that passes under them', async () => {
    // The top is nearest throughout. The bottom is far, but for the second frame of the words.
    const maps = [0, 1, 2, 3, 4].map((frame) =>
      pictureOf(400, 200, (_, y) => Array(3).fill(y < 60 ? 255 : frame === 3 || frame === 4 ? 204 : 0)),
    );
    await convert(
      path('words.mkv'),
      path('drawn/'),
      { format: 'sbs', drawSubtitles: 1, parallax: 10, convergence: 0.6, from: 1 },
      { depth: { path: await writeFrames(path('under'), maps) } },
    );
    const letters = (await readGreyFrames(path('drawn'))).map(({ data }) =>
      [...data.keys()].filter((at) => data[at] > 200),
    );
    expect(letters.map(({ length }) => length > 40)).toEqual([false, true, true, false]);
    expect(letters[1]).toEqual(letters[2]);
    const [left, right] = [true, false].map((isLeft) => letters[1].filter((at) => at % 800 < 400 === isLeft));
    // What they cover is parted by 8 pixels, and the top by 16.
    expect(right.map((at) => at - 400 + 10)).toEqual(left);
  });

  test('take the place of their track, and are refused where they cannot be', async () => {
    await convert(path('words.mkv'), path('drawn.mkv'), { drawSubtitles: 1 });
    expect(streamsOf('drawn.mkv').length).toBe(1);
    await expect(convert(path('words.mkv'), path('no.mp4'), { drawSubtitles: 2 })).rejects.toThrow(
      'has 1 subtitle track',
    );
    await expect(
      convert(path('words.mkv'), path('no.mp4'), { drawSubtitles: 1, format: 'cue' }),
    ).rejects.toThrow('drawn in the eyes');
  });
});
