import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { explainFailure } from '@/lib/cli/native-packages';
import { scratchFolder, startRelievoWith } from '../support/files';
import { pretendWindows } from '../support/windows';

const path = scratchFolder();
const withoutLibsql = ['--import', './tests/support/missing-binaries.js?of=@libsql/'];
const ABSENCE = /The package libsql has no binary that loads on \w+ \w+, so the editor .* cannot be used/;

test('set-up names each missing binary before it builds anything', () => {
  const withNeither = ['--import', `${withoutLibsql[1]}&of=@seydx/`];
  const { status, stderr } = spawnSync(process.execPath, [...withNeither, 'scripts/setup.js'], {
    encoding: 'utf8',
  });
  expect(status).toBe(1);
  expect(stderr.trim().split('\n')).toEqual([
    expect.stringMatching(ABSENCE),
    expect.stringMatching(/^The package node-av has no binary/),
  ]);
});

test('serve says the same, and commands on files still work', async () => {
  const serving = await startRelievoWith(withoutLibsql, 'serve', '--port', 0, '--data', path('data')).ended;
  expect(serving).toMatchObject({ status: 1, stderr: expect.stringMatching(ABSENCE) });
  const inspecting = await startRelievoWith(withoutLibsql, 'inspect', 'tests/vectors/auto.mp4').ended;
  expect(inspecting).toMatchObject({ status: 0, stderr: '' });
});

test('on Windows for ARM, the way out is the x64 build of Node', () => {
  pretendWindows('arm64');
  expect(explainFailure(new Error("Cannot find module '@libsql/win32-arm64-msvc'"))).toMatch(
    /on win32 arm64.*Install the x64 build of Node/,
  );
  expect(explainFailure(new Error('Something else.'))).toBe('Something else.');
});
