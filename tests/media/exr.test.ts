import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseExr } from '@/lib/media/node/exr';
import { fuzz } from '../support/fuzz';

// OpenEXR wrote these files: see make.py beside them.
const fileOf = (name) => readFileSync(`tests/vectors/exr/${name}.exr`);
const FORMULAS = {
  R: (x) => x / 64,
  G: (x, y) => y / 16,
  B: (x, y) => ((x + y) % 16) / 16,
  A: (x) => Number(x > 20),
  'diffuse.R': (x, y) => y / 64,
  'diffuse.G': (x) => x / 128,
  'diffuse.B': () => 0.25,
  Y: (x, y) => (x + y) / 128,
  Z: (x, y) => 2 + x / 8 + (y * y) / 4,
  id: (x, y) => (x >> 3) + 1000 * (y >> 3),
};

function errorIn(exr, channel, formula = FORMULAS[channel]) {
  const errors = exr
    .read([channel])[0]
    .map((value, at) => Math.abs(value - formula(at % exr.width, Math.floor(at / exr.width))));
  return errors.reduce((sum, error) => sum + error) / errors.length;
}

test.each(['rle', 'zips', 'zip', 'piz', 'pxr24'])('%s gives every channel exactly', (name) => {
  const exr = parseExr(fileOf(name), name);
  expect([exr.width, exr.height, ...exr.channels]).toEqual([43, 37, ...Object.keys(FORMULAS).sort()]);
  for (const channel of exr.channels) expect(errorIn(exr, channel), channel).toBe(0);
});

test.each(['b44', 'b44a', 'dwaa', 'dwab'])('%s gives depth exactly, and colours nearly', (name) => {
  const exr = parseExr(fileOf(name), name);
  for (const channel of ['Z', 'id', 'A']) expect(errorIn(exr, channel), channel).toBe(0);
  for (const channel of exr.channels) expect(errorIn(exr, channel), channel).toBeLessThan(0.015);
});

test.each(['tiled-piz', 'tiled-dwaa'])('%s is put together', (name) => {
  const exr = parseExr(fileOf(name), name);
  expect(errorIn(exr, 'Z')).toBe(0);
  expect(errorIn(exr, 'R')).toBeLessThan(0.004);
});

test('DWA layers are in the order of OpenEXR 3.3, and a file says if that matters', () => {
  const exr = parseExr(fileOf('layers-dwaa'), 'layers.exr');
  expect(errorIn(exr, 'R')).toBeLessThan(0.004);
  expect(errorIn(exr, 'AO.R', FORMULAS['diffuse.R'])).toBeLessThan(0.004);
  expect([exr.mayMixLayers, parseExr(fileOf('dwaa'), 'dwaa.exr').mayMixLayers]).toEqual([true, false]);
});

test('channels are named after their parts', () => {
  const exr = parseExr(fileOf('parts'), 'parts.exr');
  expect(exr.channels).toEqual(['rgba.B', 'rgba.G', 'rgba.R', 'depth.Z']);
  expect(errorIn(exr, 'depth.Z', FORMULAS.Z)).toBe(0);
  expect(() => exr.read(['Z'])).toThrow(
    'parts.exr has no channel Z. It has rgba.B, rgba.G, rgba.R, depth.Z.',
  );
});

test('the picture is the display window', () => {
  const exr = parseExr(fileOf('overscan'), 'overscan.exr');
  expect([exr.width, exr.height]).toEqual([48, 32]);
  expect(errorIn(exr, 'Z', (x, y) => (x < 40 && y >= 5 ? FORMULAS.Z(x + 3, y - 5) : 0))).toBe(0);
});

test('a render that was cut short, a huge one and an unknown compression are refused by name', () => {
  const read = (file) => parseExr(file, 'a.exr').read(['Z']);
  const changed = (attribute, offset, value) => {
    const file = fileOf('zip');
    file[file.indexOf(attribute) + attribute.length + 4 + offset] = value;
    return file;
  };
  expect(() => read(fileOf('zip').subarray(0, -9))).toThrow('a.exr is not a whole EXR file: it ends early');
  expect(() => read(changed('displayWindow\0box2i\0', 10, 1))).toThrow('a.exr is 65579x37');
  expect(() => read(changed('compression\0compression\0', 0, 10))).toThrow('compressed by HTJ2K');
});

test.each(['rle', 'piz', 'pxr24', 'b44a', 'dwaa', 'tiled-dwaa', 'parts'])(
  'damage to %s does no harm',
  (name) =>
    fuzz(fileOf(name), (file) => {
      const exr = parseExr(file, name);
      exr.read(exr.channels);
    }),
);
