// One depth map as a project stores it. docs/formats.md has the layout.
import { DamagedError, NewerVersionError } from '../errors';
import { Frame } from '../image/frame';
import { isUsableSize } from '../limits';

const MAGIC = [0x52, 0x4c, 0x4d];
const VERSION = 1;
const HEADER_BYTES = 9;

function through(
  bytes: Uint8Array<ArrayBuffer>,
  transform: GenericTransformStream,
): ReadableStream<Uint8Array> {
  return new Blob([bytes]).stream().pipeThrough<Uint8Array>(transform);
}

const samplesOf = (map: Frame): Uint8Array | Uint16Array =>
  map.format === 'gray' ? map.bytes() : map.shorts();

/** Each sample less what its neighbours to the left and above predict, as a plane of low bytes and then any of high bytes. */
function residualsOf(map: Frame): Uint8Array<ArrayBuffer> {
  const { width } = map;
  const samples = samplesOf(map);
  const count = samples.length;
  const residuals = new Uint8Array(samples.byteLength);
  for (let row = 0; row < count; row += width) {
    for (let at = row, before = 0; at < row + width; at++) {
      const rise = row > 0 ? samples[at] - samples[at - width] : samples[at];
      residuals[at] = rise - before;
      if (residuals.length > count) residuals[count + at] = (rise - before + 128) >> 8;
      before = rise;
    }
  }
  return residuals;
}

function restore(residuals: Int8Array, map: Frame): Frame {
  const { width } = map;
  const samples = samplesOf(map);
  const count = samples.length;
  const isDeep = residuals.length > count;
  for (let row = 0; row < count; row += width) {
    for (let at = row, rise = 0; at < row + width; at++) {
      rise = (rise + residuals[at] + (isDeep ? residuals[count + at] << 8 : 0)) | 0;
      samples[at] = row > 0 ? samples[at - width] + rise : rise;
    }
  }
  return map;
}

/** `map` is in `gray` or `gray16le`, and may be released as soon as this has been called. */
export async function encodeStoredDepth(map: Frame): Promise<Uint8Array> {
  const { width, height } = map;
  const header = Uint8Array.of(
    ...MAGIC,
    VERSION,
    map.pixelFormat.bits,
    width,
    width >> 8,
    height,
    height >> 8,
  );
  const body = await new Response(through(residualsOf(map), new CompressionStream('deflate'))).blob();
  return new Uint8Array(await new Blob([header, body]).arrayBuffer());
}

/** It stops at once if there is more than `length`. */
async function inflate(bytes: Uint8Array<ArrayBuffer>, length: number): Promise<Int8Array | undefined> {
  const reader = through(bytes, new DecompressionStream('deflate')).getReader();
  const inflated = new Int8Array(length);
  let filled = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    if (filled + chunk.value.length > length) return reader.cancel().then(() => undefined);
    new Uint8Array(inflated.buffer).set(chunk.value, filled);
    filled += chunk.value.length;
  }
  return filled === length ? inflated : undefined;
}

export async function decodeStoredDepth(bytes: Uint8Array<ArrayBuffer>, name: string): Promise<Frame> {
  const damaged = new DamagedError(`${name} is damaged. Import it again.`);
  if (bytes.length < HEADER_BYTES || MAGIC.some((byte, at) => bytes[at] !== byte)) throw damaged;
  const [version, bits] = bytes.subarray(MAGIC.length);
  if (version > VERSION) throw new NewerVersionError(name, `stored depth version ${version}`);
  const size = { width: bytes[5] | (bytes[6] << 8), height: bytes[7] | (bytes[8] << 8) };
  if (version !== VERSION || (bits !== 8 && bits !== 16) || !isUsableSize(size.width, size.height))
    throw damaged;
  const length = (size.width * size.height * bits) / 8;
  const residuals = await inflate(bytes.subarray(HEADER_BYTES), length).catch(() => undefined);
  if (!residuals) throw damaged;
  return restore(residuals, Frame.allocate(bits === 8 ? 'gray' : 'gray16le', size));
}
