import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { picturesOf } from '@/lib/media/node/footage';
import { openVideo } from '@/lib/media/node/video-footage';
import { packProjectFile } from '@/lib/pipeline/sources/project-file';
import { createProject } from '@/lib/project/document';
import {
  ffmpeg,
  ffprobe,
  relievo,
  scratchFolder,
  segmentsIn,
  startRelievo,
  startRelievoWith,
  tryRelievo,
  writeFrames,
} from '../support/files';
import { WARMTH, writeOnnx } from '../support/onnx';
import { disc, maskOf } from '../support/pictures';
import { ffmpegPath, redisPath } from '../support/programs';

// Ten segments, of a clip whose frames are unevenly timed and whose own GOPs do not line up with them.
const FRAMES = 120;
const path = scratchFolder();
const isSame = (a, b) => readFileSync(path(a)).equals(readFileSync(path(b)));
const command = (format, output, ...more) => [
  'convert',
  path('clip.mp4'),
  '--masks',
  path('ball'),
  '--format',
  format,
  '--json',
  '-o',
  path(output),
  ...more,
];
const untilSegments = (folder, count) =>
  expect
    .poll(() => segmentsIn(path(folder)).length, { interval: 5, timeout: 60_000 })
    .toBeGreaterThanOrEqual(count);

async function stopped(words, folder, signal = 'SIGKILL', segments = 2) {
  const { child, ended } = startRelievo(...words);
  await untilSegments(folder, segments);
  child.kill(signal);
  return ended;
}

describe.skipIf(!ffmpegPath)('long jobs', () => {
  beforeAll(async () => {
    const uneven = "testsrc2=s=320x180:r=5:d=24,settb=1/1000,setpts='PTS+mod(N,3)*40'";
    ffmpeg(
      '-f',
      'lavfi',
      '-i',
      uneven,
      '-f',
      'lavfi',
      '-i',
      'sine=d=24',
      '-vsync',
      'passthrough',
      '-enc_time_base:v',
      '1/1000',
      '-g',
      17,
      '-pix_fmt',
      'yuv420p',
      path('clip.mp4'),
    );
    await writeFrames(
      path('ball'),
      Array.from({ length: FRAMES }, (_, frame) => maskOf(320, 180, disc(40 + 2 * frame, 90, 35))),
    );
    for (const format of ['cue', 'sbs']) relievo(...command(format, `${format}.mp4`));
  });

  test('segments join with every timestamp kept', () => {
    const timesOf = (file) =>
      ffprobe(path(file), '-select_streams', 'v', '-show_entries', 'frame=pts_time').frames.map(
        (frame) => frame.pts_time,
      );
    expect(timesOf('cue.mp4')).toEqual(timesOf('clip.mp4'));
    expect(new Set(timesOf('cue.mp4').map((time) => (time % 0.2).toFixed(2))).size).toBeGreaterThan(2);
  });

  test.each(['cue', 'sbs'])(
    'after kill -9, %s goes on from its whole segments to the very same file',
    async (format) => {
      const words = command(format, `${format}/out.mp4`);
      await stopped(words, format);
      expect(existsSync(path(`${format}/out.mp4`))).toBe(false);
      const kept = segmentsIn(path(format)).length;
      expect(JSON.parse(relievo(...words).stdout)).toMatchObject({ frames: FRAMES, resumed: 12 * kept });
      expect([readdirSync(path(format)), isSame(`${format}/out.mp4`, `${format}.mp4`)]).toEqual([
        ['out.mp4'],
        true,
      ]);
    },
  );

  test('so does a cue stream being decoded, after it is told to end', async () => {
    const words = (output) => [
      'decode',
      path('cue.mp4'),
      '--from',
      5,
      '--format',
      'anaglyph',
      '--json',
      '-o',
      path(output),
    ];
    expect((await stopped(words('decoded/out.mp4'), 'decoded', 'SIGTERM')).stderr).toMatch(
      /goes on from there/,
    );
    expect(JSON.parse(relievo(...words('decoded/out.mp4')).stdout).resumed).toBeGreaterThan(0);
    relievo(...words('decoded.mp4'));
    expect(isSame('decoded/out.mp4', 'decoded.mp4')).toBe(true);
  });

  test.each(['cue', 'sbs'])(
    '%s is the same file on any number of threads, also when they are stopped',
    async (format) => {
      vi.stubEnv('RELIEVO_THREADS', '4');
      onTestFinished(() => vi.unstubAllEnvs());
      const words = command(format, `threads-${format}/out.mp4`);
      expect((await stopped(words, `threads-${format}`, 'SIGTERM')).stderr).toMatch(/goes on from there/);
      const [work] = readdirSync(path(`threads-${format}`));
      expect(existsSync(path(`threads-${format}/${work}/job.json`))).toBe(true);
      relievo(...words);
      expect(readdirSync(path(`threads-${format}`))).toEqual(['out.mp4']);
      expect(isSame(`threads-${format}/out.mp4`, `${format}.mp4`)).toBe(true);
    },
  );

  test('a project file is the same on any number of threads', async () => {
    const project = createProject('Long', {
      width: 320,
      height: 180,
      frameCount: FRAMES,
      framesPerSecond: 5,
    });
    const packed = await packProjectFile({ project, masks: {}, tracked: [], camera: '' }, path('clip.mp4'));
    writeFileSync(path('long.relievo'), await buffer(packed));
    const words = (output) => ['export', path('long.relievo'), '--format', 'sbs', '-o', path(output)];
    onTestFinished(() => vi.unstubAllEnvs());
    vi.stubEnv('RELIEVO_THREADS', '1');
    relievo(...words('project-1.mp4'));
    vi.stubEnv('RELIEVO_THREADS', '4');
    await stopped(words('project-6/out.mp4'), 'project-6', 'SIGTERM');
    const [work] = readdirSync(path('project-6'));
    expect(existsSync(path(`project-6/${work}/job.json`))).toBe(true);
    expect(relievo(...words('project-6/out.mp4')).stderr).toMatch(/Going on from an earlier run/);
    expect(isSame('project-6/out.mp4', 'project-1.mp4')).toBe(true);
  });

  test.skipIf(process.platform !== 'linux').each(['h264', 'hevc'])(
    '%s is the same file on one core',
    (codec) => {
      const words = (output) => command('half-sbs', output, '--codec', codec, '--to', 23).map(String);
      relievo(...words('all-cores.mp4'));
      const [core] = /(?<=Cpus_allowed_list:\s+)\d+/.exec(readFileSync('/proc/self/status', 'utf8'));
      spawnSync('taskset', [
        '-c',
        core,
        process.execPath,
        'dist/relievo.js',
        ...words(`one-core-${codec}.mp4`),
      ]);
      expect(isSame(`one-core-${codec}.mp4`, 'all-cores.mp4')).toBe(true);
    },
  );

  test("a thread's bad input is the export's, and leaves nothing", () => {
    vi.stubEnv('RELIEVO_THREADS', '4');
    onTestFinished(() => vi.unstubAllEnvs());
    cpSync(path('ball'), path('spoilt'), { recursive: true });
    writeFileSync(path('spoilt/70.png'), 'no picture');
    const run = tryRelievo(
      'convert',
      path('clip.mp4'),
      '--masks',
      path('spoilt'),
      '-o',
      path('spoilt-out/out.mp4'),
    );
    expect(run).toMatchObject({ status: 1, stderr: expect.stringMatching(/^error: 70\.png cannot be read/) });
    expect(existsSync(path('spoilt-out'))).toBe(false);
  });

  test('segments of an input that has changed since are not used', async () => {
    const words = command('cue', 'changed/out.mp4');
    await stopped(words, 'changed');
    utimesSync(path('ball/3.png'), 1, 1);
    expect([JSON.parse(relievo(...words).stdout).resumed, readdirSync(path('changed'))]).toEqual([
      0,
      ['out.mp4'],
    ]);
  });

  function writeDamagedClip() {
    const bytes = readFileSync(path('clip.mp4'));
    const { packets } = ffprobe(path('clip.mp4'), '-select_streams', 'v', '-show_packets');
    for (const { pos, size } of packets.slice(5, 8)) bytes.fill(0, Number(pos), Number(pos) + Number(size));
    writeFileSync(path('damaged.mp4'), bytes);
    return path('damaged.mp4');
  }

  test('where frames will not decode, a resumed export is still what one pass makes', async () => {
    writeDamagedClip();
    const words = (output) => ['convert', path('damaged.mp4'), '-o', path(output)];
    // A pass starts some 70 frames early to find cuts, so only a late one seeks past the damage.
    await stopped(words('damaged/out.mp4'), 'damaged', 'SIGKILL', 7);
    expect(relievo(...words('damaged/out.mp4')).stderr).toMatch(/made again in one pass/);
    relievo(...words('straight.mp4'));
    expect(isSame('damaged/out.mp4', 'straight.mp4')).toBe(true);
  });

  test('where frames will not decode, track numbers the rest as one pass does', async () => {
    const footage = await openVideo(writeDamagedClip());
    const pictures = [];
    for await (const { content } of picturesOf(footage)) pictures.push(content);
    expect(pictures.length).toBeLessThan(FRAMES);
    await writeFrames(path('survivors'), pictures);
    const masks = [];
    for (const input of ['damaged.mp4', 'survivors']) {
      const output = path(`tracked-${input}/`);
      relievo('track', path(input), '--key', `60=${path('ball/60.png')}`, '--cut', 50, '-o', output);
      masks.push(readdirSync(output).map((name) => readFileSync(output + name).toString('base64')));
    }
    expect(masks[0]).toEqual(masks[1]);
  });

  test.skipIf(process.platform === 'win32')(
    'when writes fail for lack of room, the old file stays and the segments are kept',
    () => {
      const words = command('cue', 'full.mp4');
      writeFileSync(path('full.mp4'), 'the old export');
      // No file may grow past 100 kB, which each segment stays under.
      const { status, stderr } = spawnSync(
        'bash',
        ['-c', 'ulimit -f 100; exec "$@"', 'bash', process.execPath, 'dist/relievo.js', ...words],
        { encoding: 'utf8' },
      );
      expect([status, stderr, readFileSync(path('full.mp4'), 'utf8')]).toEqual([
        1,
        expect.stringMatching(/too large.*is kept/),
        'the old export',
      ]);
      expect([JSON.parse(relievo(...words).stdout).resumed, isSame('full.mp4', 'cue.mp4')]).toEqual([
        FRAMES,
        true,
      ]);
    },
  );

  describe.skipIf(!redisPath)('on a farm', () => {
    let redis, url;
    const workers = [];
    const tasksOf = ({ said }) => said.stdout.match(/frames \d+ to \d+/g) ?? [];
    beforeAll(async () => {
      const probe = createServer().listen(0, '127.0.0.1');
      await once(probe, 'listening');
      const { port } = probe.address();
      await once(probe.close(), 'close');
      url = `redis://:secret@127.0.0.1:${port}`;
      const refusal = tryRelievo(...command('cue', 'nowhere/out.mp4', '--redis', url));
      expect(refusal).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/^error: Redis at 127\.0\.0\.1:\d+ cannot be used[^@]*$/),
      });
      redis = spawn(redisPath, [
        '--port',
        port,
        '--bind',
        '127.0.0.1',
        '--requirepass',
        'secret',
        '--save',
        '',
        '--dir',
        path(),
      ]);
      await new Promise((resolve) =>
        redis.stdout.on('data', (text) => /ready to accept/i.test(text) && resolve()),
      );
      workers.push(startRelievo('worker', '--redis', url), startRelievo('worker', '--redis', url));
      for (const { said } of workers) await vi.waitUntil(() => said.stdout.includes('Waiting'), 60_000);
    });
    afterAll(async () => {
      for (const { child } of workers) child.kill();
      await Promise.all(workers.map(({ ended }) => ended));
      redis?.kill();
    });

    test("with one of two workers killed in mid-segment, the file is a local run's", async () => {
      const { ended } = startRelievo(...command('sbs', 'farm/out.mp4', '--redis', url));
      await expect.poll(() => tasksOf(workers[0]).length, { interval: 2, timeout: 60_000 }).toBe(2);
      workers[0].child.kill('SIGKILL');
      expect(await ended).toMatchObject({ status: 0, stderr: '' });
      expect(tasksOf(workers[1])).toContain(tasksOf(workers[0]).at(-1));
      expect([readdirSync(path('farm')), isSame('farm/out.mp4', 'sbs.mp4')]).toEqual([['out.mp4'], true]);
    });

    test("a worker drafts a model's depth too, as this machine would", async () => {
      const model = [
        '--depth-model',
        writeOnnx(path('warm.onnx'), { weights: WARMTH }),
        '--depth-size',
        56,
        '--to',
        14,
      ];
      expect(
        await startRelievo(...command('sbs', 'drafted/out.mp4', ...model, '--redis', url)).ended,
      ).toMatchObject({ status: 0, stderr: '' });
      expect(workers[1].said.stdout).toContain('Drafting the depth of shot 1');
      relievo(...command('sbs', 'drafted.mp4', ...model));
      expect([readdirSync(path('drafted')), isSame('drafted/out.mp4', 'drafted.mp4')]).toEqual([
        ['out.mp4'],
        true,
      ]);
    });

    test('a worker that computes for longer than its lock lasts keeps its segment', async () => {
      const busy = startRelievoWith(['--import', './tests/support/slow-frame.js'], 'worker', '--redis', url);
      workers.push(busy);
      await vi.waitUntil(() => busy.said.stdout.includes('Waiting'), 60_000);
      const earlier = tasksOf(workers[1]).length;
      const { ended } = startRelievo(...command('cue', 'busy/out.mp4', '--redis', url));
      expect(await ended).toMatchObject({ status: 0, stderr: '' });
      busy.child.kill();
      expect(await busy.ended).toMatchObject({ status: 0, stderr: '' });
      const tasks = [...tasksOf(busy), ...tasksOf(workers[1]).slice(earlier)];
      expect(tasksOf(busy)).not.toEqual([]);
      expect([tasks.length, new Set(tasks).size]).toEqual([10, 10]);
      expect(isSame('busy/out.mp4', 'cue.mp4')).toBe(true);
    });

    test("cancelling leaves nothing, and a worker's failure is the coordinator's", async () => {
      await stopped(command('sbs', 'cancelled/out.mp4', '--redis', url), 'cancelled', 'SIGINT');
      writeFileSync(path('ball/20.png'), 'no picture');
      expect((await startRelievo(...command('cue', 'failed/out.mp4', '--redis', url)).ended).stderr).toMatch(
        /The worker on .* failed: 20\.png cannot be read/,
      );
      expect(existsSync(path('cancelled'))).toBe(false);
    });
  });
});
