import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { writeDepths } from '../support/depth-files';
import { ffmpeg, readGreyFrames, relievo, scratchFolder, writeFrames } from '../support/files';
import { disc, grainyPicture, maskOf, ORANGE } from '../support/pictures';
import { ffmpegPath, mkvmergePath } from '../support/programs';
import { ballAt, softDepth } from '../support/soft-depth';

const path = scratchFolder();
const size = { width: 200, height: 100 };
// Three GOPs at 10 a second.
const frames = [...Array(50).keys()];
const stream = path('soft.mp4');
let whole;

function ball(frame) {
  const { x, y, radius } = ballAt(frame, size);
  return disc(x, y, radius);
}

async function decode(name) {
  const { stderr } = relievo(
    'decode',
    path(name),
    '--format',
    'depth',
    '--bits',
    8,
    '-o',
    path(`${name} depth/`),
  );
  return { stderr, maps: (await readGreyFrames(path(`${name} depth`))).map(({ data }) => Buffer.from(data)) };
}

/** For each map, the frame of the whole stream that has the very same. */
const framesOf = ({ maps }) => maps.map((map) => whole.maps.findIndex((other) => other.equals(map)));

beforeAll(async () => {
  await writeFrames(
    path('frames'),
    frames.map((frame) => grainyPicture(size.width, size.height, [[ball(frame), ORANGE]])),
  );
  await writeFrames(
    path('ball'),
    frames.map((frame) => maskOf(size.width, size.height, ball(frame))),
  );
  writeDepths(
    path('depth'),
    frames.map((frame) => softDepth(frame, size)),
    16,
  );
  relievo(
    'convert',
    path('frames'),
    '--fps',
    10,
    '--masks',
    path('ball'),
    '--depth',
    path('depth'),
    '-o',
    stream,
  );
  whole = await decode('soft.mp4');
});

test('soft maps travel as version 2, and come back near what they were', () => {
  expect(JSON.parse(relievo('inspect', stream, '--json').stdout)).toMatchObject({
    cueVersion: 2,
    gops: 3,
    warnings: [],
  });
  for (const frame of [0, 19, 33, 49]) {
    const { data } = softDepth(frame, size);
    const error = data.reduce((sum, level, at) => sum + Math.abs(level / 257 - whole.maps[frame][at]), 0);
    expect(error / data.length).toBeLessThan(8);
  }
});

test.skipIf(!ffmpegPath).each(['copy.mkv', 'copy.ts', 'copy.mov'])(
  'they survive a remux to %s',
  async (name) => {
    ffmpeg('-i', stream, '-c', 'copy', path(name));
    expect(framesOf(await decode(name))).toEqual(frames);
  },
);

test.skipIf(!ffmpegPath)('they survive a trim at a keyframe', async () => {
  ffmpeg('-ss', 2, '-i', stream, '-c', 'copy', path('trimmed.mp4'));
  expect(framesOf(await decode('trimmed.mp4'))).toEqual(frames.slice(20));
});

test.skipIf(!mkvmergePath)('they survive taking a GOP out of the middle', async () => {
  expect(
    spawnSync(mkvmergePath, ['-o', path('cut.mkv'), '--split', 'parts-frames:1-21,+41-', stream]).status,
  ).toBe(0);
  expect(framesOf(await decode('cut.mkv'))).toEqual([...frames.slice(0, 20), ...frames.slice(40)]);
});

test('a damaged GOP costs only itself', async () => {
  const bytes = readFileSync(stream);
  bytes[bytes.indexOf('Reliev', bytes.indexOf('Reliev') + 1) + 60] ^= 0x10;
  writeFileSync(path('damaged.mp4'), bytes);
  const decoded = await decode('damaged.mp4');
  expect(decoded.stderr).toMatch(/^warning: The part that starts at frame 20 is shown flat/);
  expect(framesOf(decoded)).toEqual(frames.map((frame) => (frame >= 20 && frame < 40 ? -1 : frame)));
});
