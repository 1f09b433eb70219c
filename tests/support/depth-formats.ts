// Depth files of other tools, written from the descriptions of their formats.
import { createWriteStream, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import sharp from 'sharp';
import { ZipFile } from 'yazl';

export const SIZE = { width: 64, height: 36 };
/** A ball 2 m away, over ground that runs from 4 m at the bottom to 20 m at the top. */
export const metresAt = (x, y) => (Math.hypot(x - 24, y - 18) < 8 ? 2 : 20 - (16 * y) / 35);
/** From 0 at 20 m to 1 at 2 m. */
export const trueDepthAt = (x, y) => (1 / metresAt(x, y) - 1 / 20) / (1 / 2 - 1 / 20);

export function valuesOf(Kind, valueAt, { width, height } = SIZE) {
  return Kind.from({ length: width * height }, (_, at) => valueAt(at % width, Math.floor(at / width)));
}

export function npyBytes(descr, shape, values, isFortran = false) {
  const header = `{'descr': '${descr}', 'fortran_order': ${isFortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')},), }`;
  const data = Buffer.from(values.slice().buffer);
  if (descr === '>f4') data.swap32();
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, 'latin1'), data]);
}

export async function writeNpz(path, arrays) {
  const zip = new ZipFile();
  for (const [key, bytes] of Object.entries(arrays))
    zip.addBuffer(bytes, `${key}.npy`, { mtime: new Date(2020, 0) });
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(path));
  return path;
}

export function pfmBytes(valueAt, isBigEndian = false) {
  const data = Buffer.from(valuesOf(Float32Array, (x, y) => valueAt(x, SIZE.height - 1 - y)).buffer);
  return Buffer.concat([
    Buffer.from(`Pf\n64 36\n${isBigEndian ? 1 : -1}.0\n`),
    isBigEndian ? data.swap32() : data,
  ]);
}

/** One strip of grey floats. */
export function floatTiffBytes(valueAt) {
  const data = Buffer.from(valuesOf(Float32Array, valueAt).buffer);
  const tags = {
    256: 64,
    257: 36,
    258: 32,
    259: 1,
    262: 1,
    273: 8,
    277: 1,
    278: 36,
    279: data.length,
    339: 3,
  };
  const entries = Object.entries(tags).flatMap(([tag, value]) => [Number(tag), 3, 1, 0, value, 0]);
  const shorts = (...values) => Buffer.from(Uint16Array.from(values).buffer);
  return Buffer.concat([
    Buffer.from('II'),
    shorts(42, 8 + data.length, 0),
    data,
    shorts(entries.length / 6, ...entries, 0, 0),
  ]);
}

export function greyImage(levelAt, size = SIZE) {
  const levels = valuesOf(Uint8Array, (x, y) => Math.round(255 * levelAt(x, y)), size);
  return sharp(levels, { raw: { ...size, channels: 1 } }).toColourspace('b-w');
}

export function app1(...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.of(0xff, 0xe1, (body.length + 2) >> 8, (body.length + 2) & 255), body]);
}

export function withXmp(jpeg, xmp, ...segments) {
  return Buffer.concat([
    jpeg.subarray(0, 2),
    app1('http://ns.adobe.com/xap/1.0/\0', xmp),
    ...segments,
    jpeg.subarray(2),
  ]);
}

export function orangeJpeg(orientation = 1, size = SIZE) {
  return sharp({ create: { ...size, channels: 3, background: 'orange' } })
    .withMetadata({ orientation })
    .jpeg()
    .toBuffer();
}

/** By the standard, black is near. */
export async function writeGDepthPhoto(path, levelAt = (x, y) => 1 - trueDepthAt(x, y)) {
  const data = (await greyImage(levelAt).png().toBuffer()).toString('base64');
  const xmp = `<rdf:Description GDepth:Format="RangeInverse" GDepth:Near="2" GDepth:Far="20" GDepth:Data="${data}"/>`;
  writeFileSync(path, withXmp(await orangeJpeg(), xmp));
  return path;
}
