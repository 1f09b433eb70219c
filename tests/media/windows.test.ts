import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { writeWholeFile } from '@/lib/media/node/whole-output';
import { scratchFolder } from '../support/files';
import { pretendWindows, systemError } from '../support/windows';

// Windows is not run here. Its refusals are played by stubs.
vi.mock('node:fs/promises', async (importOriginal) => {
  const real = await importOriginal();
  return { ...real, mkdir: vi.fn(real.mkdir), rename: vi.fn(real.rename) };
});
vi.mock('node:timers/promises', () => ({ setTimeout: async () => undefined }));
afterEach(() => vi.resetAllMocks());

const path = scratchFolder();
const write = (file) => writeWholeFile(file, (scratch) => writeFile(scratch, 'new'));

test("an output can go in a drive's root, which Windows refuses to make", async () => {
  mkdirSync(path('D'));
  mkdir.mockRejectedValue(systemError('EPERM', 'mkdir', 'D:\\'));
  await write(path('D/out.mp4'));
  expect(readFileSync(path('D/out.mp4'), 'utf8')).toBe('new');
  await expect(write(path('D/forbidden/out.mp4'))).rejects.toThrow(/EPERM.*mkdir/);
});

test('an output replaces a file that a scanner holds for a moment', async () => {
  pretendWindows();
  writeFileSync(path('scanned.mp4'), 'old');
  for (const code of ['EPERM', 'EBUSY', 'EACCES'])
    rename.mockRejectedValueOnce(systemError(code, 'rename', 'scanned.mp4'));
  await write(path('scanned.mp4'));
  expect(readFileSync(path('scanned.mp4'), 'utf8')).toBe('new');
});

test('a file that a player keeps open is named, and stays as it was', async () => {
  pretendWindows();
  mkdirSync(path('held'));
  writeFileSync(path('held/out.mp4'), 'old');
  rename.mockRejectedValue(systemError('EPERM', 'rename', 'out.mp4'));
  await expect(write(path('held/out.mp4'))).rejects.toThrow(/out\.mp4 is open in another program/);
  expect(readdirSync(path('held'))).toEqual(['out.mp4']);
  expect(readFileSync(path('held/out.mp4'), 'utf8')).toBe('old');
});

test.skipIf(process.platform === 'win32')('elsewhere a refusal is final', async () => {
  rename.mockRejectedValueOnce(systemError('EACCES', 'rename', 'out.mp4'));
  await expect(write(path('refused.mp4'))).rejects.toThrow(/EACCES/);
});
