import { writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, relievo, scratchFolder } from '../support/files';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();
const convert = (from, to, ...more) =>
  relievo('convert', path(from), '--preset', 'ultrafast', '-o', path(to), ...more).stderr;
const linesIn = (file, track = 0) =>
  String(ffmpeg('-i', path(file), '-map', `0:s:${track}`, '-f', 'srt', '-'))
    .replace(/<[^>]*>|\r/g, '')
    .trim();
const chaptersIn = (file) =>
  ffprobe(path(file), '-show_chapters').chapters.map(({ start_time, tags }) => [
    Number(start_time),
    tags.title,
  ]);

const LINES =
  '1\n00:00:00,500 --> 00:00:01,500\nÇa va, 映画?\nTwo lines\n\n2\n00:00:03,000 --> 00:00:04,500\nThe end';
const CHAPTERS = [
  [0, 'Début: "one" 映画'],
  [2.5, 'Chapter #0:7: start 1, end 2'],
];

describe.skipIf(!ffmpegPath)('subtitles and chapters', () => {
  beforeAll(() => {
    writeFileSync(path('lines.srt'), LINES);
    const chapters = CHAPTERS.map(
      ([start, title]) =>
        `[CHAPTER]\nTIMEBASE=1/10\nSTART=${10 * start}\nEND=${10 * start + 25}\ntitle=${title.replace('#', '\\#')}`,
    );
    writeFileSync(path('chapters.txt'), [';FFMETADATA1', ...chapters, ''].join('\n'));
    const inputs = [
      '-f',
      'lavfi',
      '-i',
      'testsrc2=s=96x64:r=12:d=5',
      '-i',
      path('lines.srt'),
      '-i',
      path('chapters.txt'),
    ];
    const common = [
      ...inputs,
      '-map',
      0,
      '-map',
      1,
      '-map_chapters',
      2,
      '-metadata:s:s:0',
      'language=fra',
      '-pix_fmt',
      'yuv420p',
    ];
    ffmpeg(...common, '-c:s', 'mov_text', path('in.mp4'));
    ffmpeg(...common, '-map', 1, '-c:s:0', 'srt', '-c:s:1', 'ass', path('in.mkv'));
  });

  test.each([
    ['in.mp4', 'a.mp4'],
    ['in.mp4', 'a.mkv'],
    ['in.mkv', 'b.mkv'],
    ['in.mkv', 'b.mov'],
  ])('go from %s to %s', (from, to) => {
    convert(from, to);
    expect([linesIn(to), chaptersIn(to)]).toEqual([LINES, CHAPTERS]);
    expect(ffprobe(path(to), '-select_streams', 's', '-show_streams').streams[0].tags.language).toMatch(
      /fr[ae]/,
    );
    expect(JSON.parse(relievo('inspect', path(to), '--no-comfort', '--json').stdout)).toMatchObject({
      kind: 'cue stream',
      frames: 60,
      warnings: [],
    });
  });

  test('a part has its own, at its own times, and lost styling is owned up to', () => {
    expect(convert('in.mkv', 'part.mp4', '--from', 12, '--to', 47, '--format', 'sbs')).toMatch(
      /track 2 of in\.mkv lost its styling/,
    );
    expect(linesIn('part.mp4', 1)).toBe(
      '1\n00:00:00,000 --> 00:00:00,500\nÇa va, 映画?\nTwo lines\n\n2\n00:00:02,000 --> 00:00:03,000\nThe end',
    );
    expect(chaptersIn('part.mp4').map(([start]) => start)).toEqual([0, 1.5]);
  });

  test('subtitles that are pictures go into Matroska, and are named where they cannot go', () => {
    // One Blu-ray display set that shows nothing: a composition segment and an end.
    writeFileSync(
      path('pictures.sup'),
      Buffer.from('504700015f900000000016000b0060004010000080000000504700015f9000000000800000', 'hex'),
    );
    ffmpeg(
      '-i',
      path('in.mp4'),
      '-f',
      'sup',
      '-i',
      path('pictures.sup'),
      '-map',
      '0:v',
      '-map',
      1,
      '-c',
      'copy',
      path('disc.mkv'),
    );
    expect(convert('disc.mkv', 'disc.mp4')).toMatch(
      /track 1 of disc\.mkv \(hdmv_pgs_subtitle\) was left out/,
    );
    expect(convert('disc.mkv', 'kept.mkv')).toBe('');
    expect(ffprobe(path('kept.mkv'), '-select_streams', 's', '-show_packets').packets).toHaveLength(1);
  });
});
