// Installs Relievo as a user would, from `npm pack`'s tarball and from a git URL, and tries it. The git URL gives the last commit.
// Usage: npm run check:install [-- tarball | git]
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'relievo install '));
const run = (cwd, program, ...words) =>
  execFileSync(program, words, {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, SKIP_FFMPEG: 'true', ONNXRUNTIME_NODE_INSTALL: 'skip' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });

const sources = {
  tarball() {
    run(root, 'npm', 'pack', '--silent', '--pack-destination', scratch);
    return join(
      scratch,
      readdirSync(scratch).find((name) => name.endsWith('.tgz')),
    );
  },
  git: () => `git+${pathToFileURL(root).href.replace(/\/$/, '')}`,
};

async function tryServer(folder, program) {
  // Wherever the system keeps users' data, it is then under this folder.
  const home = join(folder, 'home');
  const env = {
    ...process.env,
    HOME: home,
    XDG_DATA_HOME: home,
    LOCALAPPDATA: home,
    RELIEVO_DATA: undefined,
  };
  const server = spawn(program, ['serve', '--port', '0'], {
    cwd: folder,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(server, 'exit');
  try {
    let url;
    for await (const line of createInterface(server.stdout)) if ((url = /http:\S+/.exec(line)?.[0])) break;
    assert.ok(url, 'The server starts');
    const [script] = /\/_next\/static\/[^"]+\.js/.exec(await (await fetch(url)).text());
    for (const route of [
      script,
      '/player',
      '/projects/any',
      '/api/projects',
      '/api/demo-poster',
      '/learned/selfie.json',
    ])
      assert.equal((await fetch(url + route)).status, 200, route);
    assert.ok(
      readdirSync(home, { recursive: true }).some((name) => name.endsWith('relievo.db')),
      'The database is in the data folder',
    );
  } finally {
    server.kill();
    await ended;
  }
}

try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sources)) {
    const folder = join(scratch, name);
    mkdirSync(folder);
    writeFileSync(join(folder, 'package.json'), '{}');
    run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--loglevel=error', sources[name]());
    const program = join(folder, 'node_modules/.bin/relievo');
    run(folder, program, 'demo', '--to', '11', '-o', 'demo.mp4');
    assert.equal(JSON.parse(run(folder, program, 'inspect', 'demo.mp4', '--json')).kind, 'cue stream');
    run(folder, program, 'publish', 'demo.mp4', '-o', 'site');
    assert.ok(
      readdirSync(join(folder, 'site/player')).includes('relievo-player.js'),
      'The player is published',
    );
    run(
      folder,
      program,
      'convert',
      'demo.mp4',
      '--find-subjects',
      '--no-models',
      '--to',
      '1',
      '-o',
      'found.mp4',
    );
    await tryServer(folder, program);
    copyFileSync(join(root, 'examples/pop-out.mjs'), join(folder, 'example.mjs'));
    assert.match(run(folder, process.execPath, 'example.mjs'), /The disc starts/);
    assert.ok(existsSync(join(folder, 'node_modules/relievo/dist/library.d.ts')), 'The types are there');
    console.log(`From the ${name}: demo, publish, convert, serve and the library work.`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
