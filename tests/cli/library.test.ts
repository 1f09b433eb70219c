import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as library from '@/lib/library';
import { wobblingMasks } from '../vectors/masks';

const { decodeDepth, decodeMasks, encodeDepth, encodeMasks, segment, synthesizeStereo } = library;
const raster = (data, width = 2) => ({ width, height: 1, data });

test('the example runs on the built package, and moves the disc by half the parallax each way', () => {
  expect(String(execFileSync(process.execPath, ['examples/pop-out.mjs']))).toBe(
    'The disc starts at 76 in the left eye and at 66 in the right.\n',
  );
});

test('every export is declared, with types that need no other file', () => {
  const types = readFileSync('dist/library.d.ts', 'utf8');
  expect(Array.from(types.matchAll(/declare function (\w+)/g), ([, name]) => name).sort()).toEqual(
    Object.keys(library).sort(),
  );
  expect(types).not.toMatch(/^import|import\(/m);
});

test('it reads the files of the command line, and its own come back whole', async () => {
  expect([...decodeMasks(readFileSync('tests/vectors/auto.rlc'))]).toEqual(wobblingMasks);
  expect([...decodeMasks(encodeMasks([raster(Uint8Array.of(255, 0))]))]).toEqual([
    raster(Uint8Array.of(1, 0)),
  ]);
  const maps = [raster(Uint16Array.of(7, 60_000)), raster(Uint16Array.of(8, 3))];
  const decoded = [];
  for await (const map of decodeDepth(await encodeDepth(maps))) decoded.push(map);
  expect(decoded).toEqual(maps);
});

test.each([
  [() => encodeMasks([]), /There is no mask/],
  [() => encodeMasks([raster(new Uint8Array(3))]), /2x1 cannot have 3 samples/],
  [() => segment(raster(new Uint8Array(8)), raster(new Uint8Array(1), 1)), /is 1x1, but must be 2x1/],
  [
    () => synthesizeStereo(raster(new Uint8Array(8)), raster(new Float32Array(2)), { parallax: NaN }),
    /parallax is NaN/,
  ],
  [() => encodeDepth([raster(new Uint8Array(2))], { method: 'zip' }), /no method "zip"/],
])('bad input is named: %#', (call, message) => expect((async () => call())()).rejects.toThrow(message));
