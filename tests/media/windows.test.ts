import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import sharp from 'sharp';
import { afterEach, expect, test, vi } from 'vitest';
import { picturesOf } from '@/lib/media/node/footage';
import { writeWholeFile } from '@/lib/media/node/whole-output';
import { writeZip } from '@/lib/media/node/zip';
import { unpackProjectFile } from '@/lib/pipeline/sources/project-file';
import { createProject } from '@/lib/project/document';
import { DataFolder } from '@/lib/server/data-folder';
import { Uploads } from '@/lib/server/uploads';
import { scratchFolder } from '../support/files';
import { isForbiddenOnWindows, pretendWindows, systemError } from '../support/windows';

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

/** A project file whose frames have these names, and get brighter by 10 levels each. */
async function unpackFrames(names) {
  const project = createProject('Frames', {
    width: 8,
    height: 8,
    frameCount: names.length,
    framesPerSecond: 30,
  });
  const manifest = { version: 1, project, masks: {}, tracked: [], camera: '' };
  const entries = [['project.json', Buffer.from(JSON.stringify(manifest))]];
  for (const [frame, name] of names.entries()) {
    const background = { r: 10 * frame, g: 10 * frame, b: 10 * frame };
    const picture = sharp({ create: { width: 8, height: 8, channels: 3, background } });
    entries.push([`footage/${name}`, await picture.png().toBuffer()]);
  }
  await writeZip(path('frames.relievo'), entries.reverse());
  const folder = mkdtempSync(path('frames'));
  return { folder, ...(await unpackProjectFile(path('frames.relievo'), folder, () => folder)) };
}

test.each([
  [['12:00:09.png', '12:00:10.png', '12:00:11.png']],
  [['take "9"?.png', 'take "10"?.png', 'take "11"?.png']],
  [['a<b>|*9.png', 'a<b>|*10.png', 'a<b>|*11.png']],
  [['com8.png', 'com9.png', 'com10.png']],
  [['a.png', 'AUX.png', 'b.png', 'con .1.png', 'tab\t.png', 'z.png']],
])('a project file with the frames %j opens, in their order', async (names) => {
  pretendWindows();
  const { folder, footage } = await unpackFrames(names);
  expect(readdirSync(folder).filter(isForbiddenOnWindows)).toEqual([]);
  const levels = [];
  for await (const { content } of picturesOf(footage)) levels.push(content.data[0]);
  expect(levels).toEqual(names.map((_, frame) => 10 * frame));
});

test('two names that come to the same are refused, and neither replaces the other', async () => {
  pretendWindows();
  await expect(unpackFrames(['ab:1.png', 'ab：1.png'])).rejects.toThrow(
    /two files that this system would both call/,
  );
});

test('files uploaded from another system get names that Windows allows', async () => {
  pretendWindows();
  const uploads = new Uploads(new DataFolder(path('data')));
  const id = await uploads.begin();
  for (const name of ['what?.mp4', 'NUL', 'dot.', 'space ', 'plain.mp4'])
    await uploads.addFile(id, name, [Buffer.from('x')], 1);
  expect(readdirSync(uploads.filesOf(id)).sort()).toEqual([
    'dot．',
    'plain.mp4',
    'space␠',
    'what？.mp4',
    'ＮUL',
  ]);
});
