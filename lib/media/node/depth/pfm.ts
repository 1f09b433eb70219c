// Portable Float Map: "Pf" for grey or "PF" for RGB, the size, a scale whose sign gives the byte order, and rows from the bottom up.
import { DamagedError } from '../../../errors';
import { checkPictureSize } from '../footage';
import type { Colours } from './colours';

export const PFM_SIGNATURE = /^P[Ff]\s/;
const HEADER = /^P([Ff])\s+(?:#.*\n\s*)*(\d{1,9})\s+(\d{1,9})\s+([-+.\de]{1,40})[ \t\r]*\n/i;
const MOST_HEADER_BYTES = 1000;

export function parsePfm(file: Buffer, name: string): Colours {
  const [header, kind, ...numbers] = HEADER.exec(file.toString('latin1', 0, MOST_HEADER_BYTES)) ?? [];
  if (!header)
    throw new DamagedError(`${name} starts as a PFM file, but has no size and scale. Save it again.`);
  const [width, height, scale] = numbers.map(Number);
  checkPictureSize(name, { width, height });
  const count = kind === 'F' ? 3 : 1;
  if (file.length < header.length + 4 * count * width * height)
    throw new DamagedError(
      `${name} is cut short: it has too few values for ${width}x${height}. Copy it again.`,
    );
  const view = new DataView(file.buffer, file.byteOffset + header.length, 4 * count * width * height);
  function sampleAt(pixel: number, channel: number): number {
    const x = pixel % width;
    const stored = (height - 1) * width - (pixel - x) + x;
    return view.getFloat32(4 * (count * stored + channel), scale < 0);
  }
  return { width, height, bits: 32, count, sampleAt };
}
