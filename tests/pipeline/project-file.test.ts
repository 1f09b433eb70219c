import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeMask } from '@/lib/codec/stored-mask';
import { readZip, writeZip } from '@/lib/media/node/zip';
import { importMasks } from '@/lib/pipeline/files/import-masks';
import { unpackProjectFile } from '@/lib/pipeline/sources/project-file';
import { createProject, createRegion } from '@/lib/project/document';
import { base64ToBytes } from '@/lib/project/mask-library';
import { buffer } from 'node:stream/consumers';
import { scratchFolder, writePicture } from '../support/files';
import { area, grainyPicture, pictureOf } from '../support/pictures';

const path = scratchFolder();
const project = createProject('Photo', { width: 20, height: 10, frameCount: 1, framesPerSecond: 30 });
const manifest = { version: 1, project, masks: {}, tracked: [], camera: '' };
const keyed = {
  ...project,
  shots: [
    {
      ...project.shots[0],
      regions: [{ ...createRegion('a', 'A', '#ffffff', 0), keyframes: [{ frame: 0, mask: 'gone' }] }],
    },
  ],
};

async function unpack(change, photoSize = [20, 10], spoil = (bytes) => bytes) {
  await writePicture(path('photo.png'), grainyPicture(...photoSize, []));
  const json = `\uFEFF${JSON.stringify({ ...manifest, ...change }, null, 1).replaceAll('\n', '\r\n')}`;
  await writeZip(path('made.relievo'), [
    ['project.json', Buffer.from(json)],
    ['footage/photo.png', readFileSync(path('photo.png'))],
  ]);
  writeFileSync(path('made.relievo'), spoil(readFileSync(path('made.relievo'))));
  return unpackProjectFile(path('made.relievo'), mkdtempSync(path('out')), (id) => path(`depth-${id}`));
}

test('a project file opens, even with a byte-order mark and CRLF in its manifest', async () => {
  expect((await unpack({})).project).toEqual(project);
});

test.each([
  [[{ version: 2 }], /made\.relievo comes from a newer Relievo \(file version 2\)/],
  [[{ project: keyed }], /Mask gone is damaged/],
  [[{ camera: 7 }], /not valid at camera/],
  [[{}, [22, 10]], /is 1 frames of 22x10, but its outlines are for 1 of 20x10/],
  [[{}, [20, 10], (bytes) => bytes.subarray(0, -30)], /made\.relievo is not a whole Relievo project/],
])('a bad one is refused with its cause: %#', (making, message) =>
  expect(unpack(...making)).rejects.toThrow(message),
);

test('an entry cannot lead out of its folder', async () => {
  const escape = (bytes) =>
    Buffer.from(bytes.toString('latin1').replaceAll('footage/photo.png', 'footage/../ok.png'), 'latin1');
  await expect(unpack({}, [20, 10], escape)).rejects.toThrow('not a whole Relievo project');
  expect(existsSync(path('ok.png'))).toBe(false);
});

test('a ZIP holds its files in order', async () => {
  const files = [
    ['a', Buffer.alloc(300_000, 1)],
    ['b', Buffer.from('two')],
  ];
  await writeZip(path('two.zip'), files);
  const read = [];
  await readZip(path('two.zip'), async ({ fileName }, open) =>
    read.push([fileName, await buffer(await open())]),
  );
  expect(read).toEqual(files);
});

test.each([
  ['one for every frame, from any number', [5, 6, 7, 8, 9, 10], [0, 1, 2, 3, 4, 5]],
  ['one for every frame of the shot', [1, 2, 3, 4], [2, 3, 4, 5]],
  ['a few, by their numbers', [3, 5], [3, 5]],
  ['one, on the current frame', [0], [4]],
])('imported masks are placed: %s', async (_, numbers, frames) => {
  const folder = mkdtempSync(path('masks'));
  const files = numbers.map((number) => join(folder, `take2_${number}.png`));
  // A second object is in the last file alone.
  for (const file of files)
    await writePicture(
      file,
      pictureOf(20, 10, (x) =>
        x < 3 ? [0, 128, 0] : x > 17 && file === files.at(-1) ? [128, 0, 0] : [0, 0, 0],
      ),
    );
  const six = createProject('Six', { ...project.footage, frameCount: 6 }, [2]);
  const { objects } = await importMasks({ path: folder, project: six, footagePath: files[0], frame: 4 }, {});
  const areas = objects.map((masks) =>
    masks.map(({ frame, mask }) => [frame, area(decodeMask(base64ToBytes(mask)))]),
  );
  expect(areas).toEqual([
    frames.map((frame) => [frame, 30]),
    frames.filter((frame) => frame >= 2).map((frame) => [frame, frame === frames.at(-1) ? 20 : 0]),
  ]);
});
