import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode } from 'fast-png';

export function writeDepth(path, { width, height, data }, depth = 8) {
  writeFileSync(
    path,
    encode({ width, height, data: depth === 8 ? Uint8Array.from(data) : data, channels: 1, depth }),
  );
  return path;
}

export function writeDepths(folder, maps, depth) {
  mkdirSync(folder, { recursive: true });
  maps.forEach((map, frame) => writeDepth(join(folder, `${frame}.png`), map, depth));
  return folder;
}

export function readDepth(path) {
  const { width, height, data, channels, depth } = decode(readFileSync(path));
  return { map: { width, height, data: Uint16Array.from(data) }, channels, depth };
}

/** An uncompressed scan-line EXR file. `channels` gives each one's float at a pixel, and `texts` any further attributes. */
export function writeExr(path, { width, height }, channels, texts = {}) {
  const ints = (...values) => Buffer.from(Int32Array.from(values).buffer);
  const floats = (...values) => Buffer.from(Float32Array.from(values).buffer);
  const attribute = (name, type, value) => [Buffer.from(`${name}\0${type}\0`), ints(value.length), value];
  const list = Object.keys(channels).flatMap((name) => [Buffer.from(`${name}\0`), ints(2, 0, 1, 1)]);
  const header = Buffer.concat([
    ints(20000630, 2),
    ...attribute('channels', 'chlist', Buffer.concat([...list, Buffer.of(0)])),
    ...attribute('compression', 'compression', Buffer.of(0)),
    ...attribute('dataWindow', 'box2i', ints(0, 0, width - 1, height - 1)),
    ...attribute('displayWindow', 'box2i', ints(0, 0, width - 1, height - 1)),
    ...attribute('lineOrder', 'lineOrder', Buffer.of(0)),
    ...attribute('pixelAspectRatio', 'float', floats(1)),
    ...attribute('screenWindowCenter', 'v2f', floats(0, 0)),
    ...attribute('screenWindowWidth', 'float', floats(1)),
    ...Object.entries(texts).flatMap(([name, text]) => attribute(name, 'string', Buffer.from(text))),
    Buffer.of(0),
  ]);
  const rows = Array.from({ length: height }, (_, y) => {
    const values = floats(
      ...Object.values(channels).flatMap((valueAt) => Array.from({ length: width }, (_, x) => valueAt(x, y))),
    );
    return Buffer.concat([ints(y, values.length), values]);
  });
  const offsets = rows.map((row, y) => ints(header.length + 8 * height + y * row.length, 0));
  writeFileSync(path, Buffer.concat([header, ...offsets, ...rows]));
  return path;
}
