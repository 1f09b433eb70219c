import { withRowWriter } from '../../image/convert';
import type { Frame } from '../../image/frame';
import type { Layout } from '../layout';

/** Linear light is held as whole numbers up to this; fine enough to tell apart the darkest 10-bit values. */
const WHITE = 16383;
/** The table of codes also clips. It reaches this far below black, and above the most that the weights can give. */
const OVERSHOOT = 4096;

const LIGHTS = Uint16Array.from({ length: 1024 }, (_, code) => {
  const value = code / 1023;
  return Math.round(WHITE * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
});

/** By the bits of a code. */
const codeTables: Partial<Record<number, Uint16Array>> = {};

function codeOf(light: number, bits: number): number {
  const value = Math.min(1, Math.max(0, light / WHITE));
  return Math.round(
    ((1 << bits) - 1) * (value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055),
  );
}

/** For red and cyan glasses, by Dubois's method. `mixed` is in `rgba` or `x2bgr10le`. */
export function duboisAnaglyph(left: Frame, right: Frame, mixed: Frame): Frame {
  const { pool, width, height, address } = mixed;
  const { bits } = mixed.pixelFormat;
  const table = (codeTables[bits] ??= Uint16Array.from({ length: WHITE + 1 + 2 * OVERSHOOT }, (_, at) =>
    codeOf(at - OVERSHOOT, bits),
  ));
  pool.withBlocks(
    [4 * width, 4 * width, LIGHTS.byteLength, table.byteLength],
    ([leftRow, rightRow, lightsAt, codesAt]) => {
      pool.write(lightsAt, LIGHTS);
      pool.write(codesAt, table);
      withRowWriter(left, 'x2bgr10le', (writeLeft) =>
        withRowWriter(right, 'x2bgr10le', (writeRight) => {
          for (let y = 0; y < height; y++) {
            writeLeft(y, leftRow);
            writeRight(y, rightRow);
            pool.kernels.anaglyphRow(
              leftRow,
              rightRow,
              address + 4 * y * width,
              width,
              lightsAt,
              codesAt,
              bits,
            );
          }
        }),
      );
    },
  );
  return mixed;
}

export const anaglyph: Layout = {
  id: 'anaglyph',
  label: 'Anaglyph',
  summary: 'For red and cyan glasses, on any screen',
  isForViewing: true,
  needsDepth: true,
  showsEyes: true,
  packing: 'anaglyph',
  compose: (views) => [
    duboisAnaglyph(
      ...views.eyes(),
      views.canvas(views.size, views.source.pixelFormat.bits > 8 ? 'x2bgr10le' : 'rgba'),
    ),
  ],
  shader: { phases: ['dubois(light(left(p)), light(right(p)))'] },
};
