import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { X264_PRESETS } from '@/lib/settings/export-schema';
import { convert } from '../support/convert';
import {
  ffmpeg,
  ffprobe,
  readGreyFrames,
  relievo,
  scratchFolder,
  tryRelievo,
  writeFrames,
} from '../support/files';
import { disc, maskOf } from '../support/pictures';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();
const PIXELS = 160 * 96;
const masks = Array.from({ length: 60 }, (_, frame) => maskOf(160, 96, disc(20 + 2 * frame, 50, 18)));
const pattern = ['-f', 'lavfi', '-i', 'testsrc2=s=160x96:r=12:d=5'];
const tone = ['-f', 'lavfi', '-i', "aevalsrc='sin(2*PI*440*t)*gte(t,2)':d=5:s=48000"];
const stream = path('cues.mp4');

const rgbOf = (file, ...filters) =>
  ffmpeg(
    '-i',
    file,
    ...filters,
    '-sws_flags',
    'accurate_rnd+full_chroma_int',
    '-f',
    'rawvideo',
    '-pix_fmt',
    'rgb24',
    '-',
  );
const meanError = (a, b) =>
  a.length === b.length
    ? a.reduce((sum, value, at) => sum + Math.abs(value - b[at]), 0) / a.length
    : Infinity;
const timesOf = (file) =>
  ffprobe(file, '-select_streams', 'v', '-show_entries', 'frame=pts_time').frames.map((frame) =>
    Number(Number(frame.pts_time).toFixed(3)),
  );

async function masksIn(file) {
  relievo('decode', file, '--format', 'masks', '-o', `${file}-masks/`);
  return readGreyFrames(`${file}-masks`);
}

describe.skipIf(!ffmpegPath)('as FFmpeg sees it', () => {
  beforeAll(async () => {
    ffmpeg(...pattern, ...tone, '-pix_fmt', 'yuv420p', '-crf', 10, '-c:a', 'aac', path('source.mp4'));
    relievo(
      'convert',
      path('source.mp4'),
      '--masks',
      await writeFrames(path('masks'), masks),
      '--crf',
      12,
      '-o',
      stream,
    );
  });

  test('a cue stream is one plain H.264 High video that decodes without complaint', () => {
    expect(ffprobe(stream, '-count_frames', '-show_streams').streams).toMatchObject([
      {
        codec_name: 'h264',
        profile: 'High',
        width: 160,
        height: 96,
        nb_read_frames: '60',
        color_space: 'bt709',
        pix_fmt: 'yuv420p',
      },
      { codec_name: 'aac' },
    ]);
    expect(meanError(rgbOf(stream, '-xerror'), rgbOf(path('source.mp4')))).toBeLessThan(3);
  });

  test('it is High profile at the fastest preset and the lowest CRF too', () => {
    relievo('convert', path('source.mp4'), '--preset', 'ultrafast', '--crf', 0, '-o', path('fast.mp4'));
    expect(ffprobe(path('fast.mp4'), '-show_streams').streams[0].profile).toBe('High');
  });

  test('the cues are user data on each keyframe', () => {
    const { frames } = ffprobe(stream, '-select_streams', 'v', '-show_frames');
    const hasUserData = frames.map(
      (frame) => +/User Data Unregistered/.test(JSON.stringify(frame.side_data_list)),
    );
    expect(hasUserData).toEqual(frames.map((frame) => frame.key_frame));
  });

  test('AAC sound is kept bit for bit', () => {
    const hashOf = (file) => String(ffmpeg('-i', file, '-map', '0:a', '-c', 'copy', '-f', 'md5', '-'));
    expect(hashOf(stream)).toBe(hashOf(path('source.mp4')));
  });

  test.each(['pcm_s16le', 'libvorbis'])(
    '%s sound becomes AAC, every track, in step with a picture that starts late',
    async (codec) => {
      ffmpeg(
        ...pattern,
        ...tone,
        '-map',
        0,
        '-map',
        1,
        '-map',
        1,
        '-c:a',
        codec,
        '-output_ts_offset',
        7,
        path(`${codec}.mkv`),
      );
      await convert(path(`${codec}.mkv`), path(`${codec}.mp4`), { format: 'anaglyph', synthesis: 'draft' });
      expect(ffprobe(path(`${codec}.mp4`), '-show_streams').streams.map((track) => track.codec_name)).toEqual(
        ['h264', 'aac', 'aac'],
      );
      const samples = ffmpeg(
        '-i',
        path(`${codec}.mp4`),
        '-map',
        '0:a:1',
        '-af',
        'aresample=8000:first_pts=0',
        '-f',
        'u8',
        '-',
      );
      expect(samples.findIndex((sample) => Math.abs(sample - 128) > 50) / 8000).toBeCloseTo(2, 1);
    },
  );

  test.each(['mkv', 'mov', 'ts'])('masks survive a stream copy to %s', async (extension) => {
    ffmpeg('-i', stream, '-c', 'copy', path(`copy.${extension}`));
    expect(await masksIn(path(`copy.${extension}`))).toEqual(masks);
  });

  test.each([
    [2, 24],
    [2.5, 30],
  ])('masks stay with their frames after a trim at %f s', async (seconds, first) => {
    ffmpeg('-ss', seconds, '-i', stream, '-an', '-c', 'copy', path(`trim${first}.mp4`));
    expect(await masksIn(path(`trim${first}.mp4`))).toEqual(masks.slice(first));
  });

  test('a copy that stops in mid-GOP is still 3D to its last frame', async () => {
    ffmpeg('-i', stream, '-an', '-c', 'copy', '-frames:v', 31, path('short.mp4'));
    const decoded = await masksIn(path('short.mp4'));
    expect([decoded.slice(0, 27), decoded.map(({ data }) => data.includes(1))]).toEqual([
      masks.slice(0, 27),
      Array(31).fill(true),
    ]);
  });

  test.each([
    ['open.mkv', '-x264-params', 'open-gop=1:keyint=9'],
    ['fields.ts', '-c:v', 'mpeg2video', '-flags', '+ilme+ildct', '-top', 1, '-bf', 2, '-g', 10, '-r', 25],
    ['untimed.h264', '-g', 10],
  ])('a range of %s has the very frames that the whole has there', async (name, ...options) => {
    ffmpeg(...pattern, ...options, '-frames:v', 44, path(name));
    const framesOf = async (folder, range) => {
      await convert(path(name), path(`${folder}/`), { parallax: 0, synthesis: 'draft', ...range });
      return readGreyFrames(path(folder));
    };
    const whole = await framesOf(`${name}-whole`);
    expect(await framesOf(`${name}-part`, { from: 27, to: 33 })).toEqual(whole.slice(27, 34));
    expect(whole.length).toBeGreaterThan(34);
  });

  test('a range keeps its own masks and its own part of the sound', async () => {
    relievo(
      'convert',
      path('source.mp4'),
      '--masks',
      path('masks'),
      '--from',
      18,
      '--to',
      41,
      '-o',
      path('part.mp4'),
    );
    expect(await masksIn(path('part.mp4'))).toEqual(masks.slice(18, 42));
    const samples = ffmpeg(
      '-i',
      path('part.mp4'),
      '-map',
      '0:a',
      '-af',
      'aresample=8000:first_pts=0',
      '-f',
      'u8',
      '-',
    );
    expect([
      samples.findIndex((sample) => Math.abs(sample - 128) > 50) / 8000,
      samples.length / 8000,
    ]).toEqual([expect.closeTo(0.5, 1), expect.closeTo(2, 1)]);
  });

  test.each(X264_PRESETS)('a region of interest comes out finer at preset %s', async (preset) => {
    const firstGop = (file) => rgbOf(file, '-frames:v', 24);
    const source = firstGop(path('source.mp4'));
    const errorInside = async (roi) => {
      const options = { format: 'cue', preset, crf: 35, roi, to: 23 };
      await convert(path('source.mp4'), path('roi.mp4'), options, { masks: [path('masks')] });
      const coded = firstGop(path('roi.mp4'));
      let sum = 0;
      for (let at = 0; at < source.length; at++) {
        const pixel = Math.floor(at / 3);
        if (masks[Math.floor(pixel / PIXELS)].data[pixel % PIXELS]) sum += Math.abs(coded[at] - source[at]);
      }
      return sum;
    };
    expect(await errorInside(8)).toBeLessThan(0.8 * (await errorInside(0)));
  });

  test('uneven frame times are kept', () => {
    ffmpeg(...pattern, '-vf', "select='lt(mod(n,7),3)'", '-vsync', 'vfr', path('uneven.mp4'));
    relievo('convert', path('uneven.mp4'), '-o', path('uneven-cues.mp4'));
    expect(timesOf(path('uneven-cues.mp4'))).toEqual(timesOf(path('uneven.mp4')));
  });

  test('a turned video comes out as it is shown', () => {
    // The track header's matrix, set to a quarter turn by hand, as FFmpeg's option for it has changed over time.
    const bytes = readFileSync(path('source.mp4'));
    [0, 65536, 0, -65536, 0].forEach((value, index) =>
      bytes.writeInt32BE(value, bytes.indexOf('tkhd') + 44 + index * 4),
    );
    writeFileSync(path('turned.mp4'), bytes);
    relievo('convert', path('turned.mp4'), '--crf', 12, '-o', path('upright.mp4'));
    expect(ffprobe(path('upright.mp4'), '-show_streams').streams[0]).toMatchObject({
      width: 96,
      height: 160,
    });
    expect(meanError(rgbOf(path('upright.mp4')), rgbOf(path('turned.mp4')))).toBeLessThan(3);
  });

  test.each([
    ['sbs', 320],
    ['half-sbs', 160],
    ['anaglyph', 160],
  ])('%s has its size, all its frames, and the sound', (format, width) => {
    relievo('decode', stream, '--format', format, '-o', path(`${format}.mp4`));
    expect(ffprobe(path(`${format}.mp4`), '-show_streams').streams).toMatchObject([
      { width, height: 96, nb_frames: '60' },
      { codec_type: 'audio' },
    ]);
  });

  test('a file with only sound is refused for having no video', () => {
    ffmpeg(...tone, path('sound.m4a'));
    expect(tryRelievo('convert', path('sound.m4a'), '-o', path('none.mp4'))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('sound.m4a has no video, only sound'),
    });
    expect(existsSync(path('none.mp4'))).toBe(false);
  });
});
