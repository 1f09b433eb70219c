import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import sharp from 'sharp';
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

test.each(['crowded.mp4', 'layers.mp4'])('the depth in %s decodes to its listed hash', async (name) => {
  relievo('decode', `tests/vectors/${name}`, '--format', 'depth', '--bits', 8, '-o', path(`depth-${name}/`));
  expect(hashOf(await readGreyFrames(path(`depth-${name}`)))).toBe(expected[`${name} depth`]);
});

test('automatic depth is still what the first release made of auto.mp4, to 16 bits', async () => {
  relievo('decode', 'tests/vectors/auto.mp4', '--format', 'depth', '-o', path('automatic/'));
  const frames = [];
  for (const name of readdirSync(path('automatic')).sort()) {
    const image = sharp(path(`automatic/${name}`)).toColourspace('grey16');
    frames.push({ data: await image.raw({ depth: 'ushort' }).toBuffer() });
  }
  expect(hashOf(frames)).toBe('d1f73d13709fad746b158fc657e21b11976fdc97a75cf389f648bcbec1360e97');
});

test('the listed hash of every exact vector is that of the masks it was made from', () => {
  const exact = Object.entries(expected).filter(([name]) =>
    /^(?!loose|crowded|layers).*\.(rlc|mp4)$/.test(name),
  );
  expect(exact.map(([, hash]) => hash)).toEqual(Array(11).fill(hashOf(wobblingMasks)));
});
