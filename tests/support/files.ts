import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { afterAll } from 'vitest';
import { ffmpegPath, ffprobePath } from './programs';

/** Returns a function from a name to its path in a folder that lasts for this test file. */
export function scratchFolder() {
  const root = mkdtempSync(join(tmpdir(), 'relievo-test-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return (name = '') => join(root, name);
}

/** Other tests have the other cores, and each thread would compile the code anew. Tests of threads set their own number. */
const commandEnv = () => ({ RELIEVO_THREADS: '1', ...process.env });

export function tryRelievo(...words) {
  return spawnSync(process.execPath, ['dist/relievo.js', ...words.map(String)], {
    encoding: 'utf8',
    env: commandEnv(),
  });
}

export function relievo(...words) {
  const run = tryRelievo(...words);
  if (run.status !== 0) throw new Error(`relievo ${words.join(' ')} ended with ${run.status}: ${run.stderr}`);
  return run;
}

/** A command that runs on. `ended` gives its status and what it printed. */
export function startRelievo(...words) {
  return startRelievoWith([], ...words);
}

/** The same, with flags for Node itself. */
export function startRelievoWith(nodeFlags, ...words) {
  const child = spawn(process.execPath, [...nodeFlags, 'dist/relievo.js', ...words.map(String)], {
    env: commandEnv(),
  });
  const said = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (said[name] += text));
  return { child, said, ended: once(child, 'close').then(([status]) => ({ status, ...said })) };
}

/** The whole segments anywhere under a folder. */
export function segmentsIn(folder) {
  try {
    return readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.segment'));
  } catch {
    // It is not there yet, or part of it has just gone.
    return [];
  }
}

export function ffmpeg(...words) {
  return execFileSync(ffmpegPath, ['-v', 'error', '-y', ...words.map(String)], { maxBuffer: 1 << 28 });
}

export function ffprobe(file, ...words) {
  return JSON.parse(
    execFileSync(ffprobePath, ['-v', 'error', '-of', 'json', ...words, file], { encoding: 'utf8' }),
  );
}

export function writePicture(path, { width, height, data }) {
  const isMask = data.length === width * height;
  return sharp(isMask ? data.map((inside) => inside * 255) : data, {
    raw: { width, height, channels: isMask ? 1 : 4 },
  }).toFile(path);
}

export async function writeFrames(folder, pictures) {
  mkdirSync(folder, { recursive: true });
  for (const [frame, picture] of pictures.entries())
    await writePicture(join(folder, `${frame}.png`), picture);
  return folder;
}

export async function readGrey(path) {
  const { data, info } = await sharp(path).extractChannel(0).raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data: new Uint8Array(data) };
}

export function readGreyFrames(folder) {
  return Promise.all(
    readdirSync(folder)
      .sort()
      .map((name) => readGrey(join(folder, name))),
  );
}
