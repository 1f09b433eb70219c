import { describe, expect, test } from 'vitest';
import { FLAT_CUES } from '@/lib/codec/cues/frame-cues';
import { LayerTargets } from '@/lib/codec/cues/layer-targets';
import { Workspace } from '@/lib/codec/depth/soft/workspace';
import { drawEnlarged } from '@/lib/depth/bilinear';
import { deband } from '@/lib/depth/deband';
import { renderDepth } from '@/lib/depth/depth-map';
import { levelsIn } from '@/lib/depth/fitted-map';
import { createDepth } from '@/lib/depth/models';
import { createDepthMap } from '@/lib/depth/pixels';
import { Frame, using } from '@/lib/image/frame';
import { planeOf } from '@/lib/image/plane';
import { maskOf, seededRandom } from '../support/pictures';
import * as reference from './map-references';

const random = seededRandom(29);
const worst = (a, b) => a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);

describe.each([
  [1, 1],
  [2, 9],
  [7, 3],
  [33, 21],
  [90, 67],
])('at %i by %i', (width, height) => {
  const size = { width, height };
  const noise = {
    ...size,
    data: Uint16Array.from({ length: width * height }, () => Math.min(65535, 70000 * random())),
  };

  test('debanding is the reference, but for rounding, in floats and in levels', () => {
    const terraces = planeOf(size, (at) =>
      Math.round((at % width) / 5 + at / width / 3 + (at % width > 20 ? 200 : 0)),
    );
    const { data } = reference.deband(terraces, 1);
    expect(worst(deband(terraces, 1).data, data)).toBeLessThan(1e-3);
    const levels = using(Frame.copyOf('gray', size, Uint8Array.from(terraces.data)), levelsIn);
    expect(
      worst(
        levels.data,
        data.map((level) => 257 * level),
      ),
    ).toBeLessThan(0.6);
  });

  test.each([1, 2, 2.6, 5])('enlarging by %d is exactly the reference, inside a mask too', (factor) => {
    const extent = { width: Math.ceil(factor * width), height: Math.ceil(factor * height) };
    const large = { width: Math.max(1, extent.width - 1), height: extent.height };
    const { data } = reference.enlarge(noise, large, extent);
    expect([...drawEnlarged(noise, createDepthMap(large), extent).data]).toEqual([...data]);
    const mask = maskOf(large.width, large.height, (x, y) => (x + 2 * y) % 11 < 6);
    expect([...drawEnlarged(noise, createDepthMap(large), extent, mask).data]).toEqual([
      ...data.map((level, at) => level * mask.data[at]),
    ]);
  });

  test('the Map model gives exactly what its formula does', () => {
    const scene = {
      ...FLAT_CUES,
      ...size,
      background: createDepth('pixels', { far: 0.9, near: 0.2 }),
      pixels: noise,
    };
    expect(renderDepth(scene).data).toEqual(
      Float32Array.from(noise.data, (level) => 0.9 + ((0.2 - 0.9) / 65535) * level),
    );
  });

  test('12 bits become 16 by repeating the top four', () => {
    const workspace = new Workspace(size);
    const plane = workspace.takePlane();
    noise.data.forEach(
      (level, at) =>
        (workspace.shorts[(plane.address + Math.floor(at / width) * plane.stride) / 2 + (at % width)] =
          level >> 4),
    );
    expect(workspace.readMap(plane, createDepthMap(size)).data).toEqual(
      noise.data.map((level) => (level & 0xfff0) | (level >> 12)),
    );
  });

  test.each([1, 2, 3])('a target shrunk by %i is the reference, but for rounding', (divisor) => {
    const luma = { ...size, stride: width, data: Uint8Array.from(noise.data, () => 60 * random()) };
    const scene = { ...FLAT_CUES, ...size, background: createDepth('pixels'), stereo: { parallax: 8 } };
    const made = new LayerTargets(size, divisor, 0).of({ scene, map: noise, luma }, 1).get(0);
    const { levels, weights } = reference.target(noise, luma, divisor, (8 * width) / 200);
    expect(Math.max(worst(made.levels, levels.data), worst(made.weights, weights.data))).toBeLessThan(0.6);
  });
});
