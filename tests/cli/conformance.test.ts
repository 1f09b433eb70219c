import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { readGreyFrames, relievo, scratchFolder } from '../support/files';
import { vectorHashes as expected } from '../support/vectors';
import { wobblingMasks } from '../vectors/masks';

const path = scratchFolder();
const hashOf = (frames) =>
  frames.reduce((hash, { data }) => hash.update(data), createHash('sha256')).digest('hex');

test.each(Object.keys(expected).filter((name) => name.endsWith('.mp4')))(
  '%s decodes to its listed hash',
  async (name) => {
    expect(
      relievo('decode', `tests/vectors/${name}`, '--format', 'masks', '-o', path(`${name}/`)).stderr,
    ).toBe('');
    expect(hashOf(await readGreyFrames(path(name)))).toBe(expected[name]);
  },
);

test('the depth in crowded.mp4 decodes to its listed hash', async () => {
  relievo('decode', 'tests/vectors/crowded.mp4', '--format', 'depth', '--bits', 8, '-o', path('depth/'));
  expect(hashOf(await readGreyFrames(path('depth')))).toBe(expected['crowded.mp4 depth']);
});

test('the listed hash of every exact vector is that of the masks it was made from', () => {
  const exact = Object.entries(expected).filter(([name]) => /^(?!loose|crowded).*\.(rlc|mp4)$/.test(name));
  expect(exact.map(([, hash]) => hash)).toEqual(Array(11).fill(hashOf(wobblingMasks)));
});
