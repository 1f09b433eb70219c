import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { listBatch } from '@/lib/cli/batch-inputs';
import { readGrey, scratchFolder, tryRelievo, writePicture } from '../support/files';
import { pictureOf } from '../support/pictures';

const path = scratchFolder();

test('a folder of photos is converted past a bad one, and a second run skips what is finished', async () => {
  mkdirSync(path('in'));
  for (const name of ['a.png', 'c.jpg'])
    await writePicture(
      path(`in/${name}`),
      pictureOf(48, 32, (x, y) => [5 * x, 7 * y, 0]),
    );
  writeFileSync(path('in/b.jpg'), 'not a picture');
  writeFileSync(path('in/notes.txt'), '');
  const run = () =>
    tryRelievo(
      'batch',
      path('in'),
      '--no-models',
      '--format',
      'sbs',
      '--file-type',
      'jpg',
      '--json',
      '-o',
      path('out'),
    );
  const statesOf = ({ status, stdout }) => [status, ...JSON.parse(stdout).results.map(({ state }) => state)];

  const first = run();
  expect(statesOf(first)).toEqual([1, 'written', 'failed', 'written']);
  expect(first.stderr).toMatch(/error: .*b\.jpg/);
  expect(readdirSync(path('out'))).toEqual(['a_3D_LRF_Full_SBS.jpg', 'c_3D_LRF_Full_SBS.jpg']);
  expect((await readGrey(path('out/a_3D_LRF_Full_SBS.jpg'))).width).toBe(96);

  const { mtimeMs } = statSync(path('out/a_3D_LRF_Full_SBS.jpg'));
  await writePicture(
    path('in/b.jpg'),
    pictureOf(48, 32, () => [9, 9, 9]),
  );
  expect(statesOf(run())).toEqual([0, 'skipped', 'written', 'skipped']);
  expect(statSync(path('out/a_3D_LRF_Full_SBS.jpg')).mtimeMs).toBe(mtimeMs);
});

test('inputs of one name never share an output', async () => {
  const titlesOf = async (...names) =>
    (await listBatch(names.map(path), path('out'))).map(({ title }) => title);
  expect(await titlesOf('x/IMG.heic', 'x/img.mov', 'x/other.mov', 'x/other.mov')).toEqual([
    'IMG (heic)',
    'img (mov)',
    'other',
  ]);
  expect(await titlesOf('x/a.png', 'y/a.png', 'z/y/a.png')).toEqual([
    'x - a (png)',
    'y - a (png) (1)',
    'y - a (png) (2)',
  ]);
});

test('results do not go among their inputs', async () => {
  mkdirSync(path('same'));
  await expect(listBatch([path('same')], path('same/.'))).rejects.toThrow('Give another folder');
});
