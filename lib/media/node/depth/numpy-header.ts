// The header of a .npy file, as NumPy's "NPY format" page gives it. It is a Python literal, and is never evaluated.
import { DamagedError, InputError } from '../../../errors';
import type { Size } from '../../../image/geometry';
import { halfToFloat } from '../../../image/half-float';
import { checkFrameCount, checkPictureSize } from '../footage';
import type { Colours } from './colours';

export const NPY_SIGNATURE = '\x93NUMPY';
/** NumPy's own limit. */
const MOST_HEADER_BYTES = 10_000;
const MOST_COLOURS = 4;

type ValueReader = (view: DataView, at: number, isLittleEndian: boolean) => number;

const READERS: ReadonlyMap<string, ValueReader> = new Map<string, ValueReader>([
  ['u1', (view, at) => view.getUint8(at)],
  ['i1', (view, at) => view.getInt8(at)],
  ['u2', (view, at, order) => view.getUint16(at, order)],
  ['i2', (view, at, order) => view.getInt16(at, order)],
  ['u4', (view, at, order) => view.getUint32(at, order)],
  ['i4', (view, at, order) => view.getInt32(at, order)],
  ['u8', (view, at, order) => Number(view.getBigUint64(at, order))],
  ['i8', (view, at, order) => Number(view.getBigInt64(at, order))],
  ['f2', (view, at, order) => halfToFloat(view.getUint16(at, order))],
  ['f4', (view, at, order) => view.getFloat32(at, order)],
  ['f8', (view, at, order) => view.getFloat64(at, order)],
]);

export interface NumpyHeader {
  readonly type: string;
  readonly isFortranOrder: boolean;
  readonly shape: readonly number[];
  readonly length: number;
}

/** `take` gives the file's next bytes. */
export async function readNumpyHeader(
  take: (length: number) => Promise<Buffer>,
  name: string,
): Promise<NumpyHeader> {
  const start = await take(NPY_SIGNATURE.length + 2);
  const sizeField = await take(start[NPY_SIGNATURE.length] === 1 ? 2 : 4);
  const size = sizeField.readUIntLE(0, sizeField.length);
  const isKnown = start.toString('latin1').startsWith(NPY_SIGNATURE) && size <= MOST_HEADER_BYTES;
  const text = isKnown ? (await take(size)).toString('latin1') : '';
  const shape = /'shape':\s*\(([\d,L ]*)\)/.exec(text)?.[1];
  if (shape === undefined)
    throw new DamagedError(`${name} has no valid NumPy header. Save it again with numpy.save.`);
  return {
    type: /'descr':\s*'([^']{1,20})'/.exec(text)?.[1] ?? 'records',
    isFortranOrder: /'fortran_order':\s*True/.test(text),
    shape: (shape.match(/\d+/g) ?? []).map(Number),
    length: start.length + sizeField.length + size,
  };
}

export const holdsObjects = ({ type }: NumpyHeader): boolean => /^\|?O/.test(type);

/** An array as a run of pictures. */
export interface NumpyFrames extends Size {
  readonly frameCount: number;
  readonly frameBytes: number;
  coloursIn(bytes: Buffer): Colours;
}

/** Axes of length 1 do not count. A last axis of 3 or 4 is colour, and a first one beside the rows and columns is time. */
export function framesOfArray(header: NumpyHeader, name: string): NumpyFrames {
  const { type, isFortranOrder, shape } = header;
  if (holdsObjects(header))
    throw new InputError(
      `${name} holds pickled Python objects, which Relievo never loads. Save a plain array of numbers.`,
    );
  const code = type.slice(1);
  const read = READERS.get(code);
  if (!read)
    throw new InputError(`${name} holds values of type ${type}. Save depth as floats or whole numbers.`);
  const axes = shape.filter((length) => length !== 1);
  const last = axes.at(-1) ?? 0;
  const count = axes.length > 2 && last >= 3 && last <= MOST_COLOURS ? last : 1;
  const [width, height, frameCount = 1, ...others] = axes.slice(0, count > 1 ? -1 : undefined).reverse();
  if (height === undefined || others.length > 0 || frameCount === 0)
    throw new InputError(
      `${name} has the shape (${shape.join(', ')}). Depth must be (height, width) or (frames, height, width).`,
    );
  if (isFortranOrder && frameCount > 1)
    throw new InputError(
      `${name} has its frames in Fortran order. Save it again through numpy.ascontiguousarray.`,
    );
  checkPictureSize(name, { width, height });
  checkFrameCount(name, frameCount);
  const valueBytes = Number(code[1]);
  const bits = code === 'u1' ? 8 : code === 'u2' ? 16 : 32;
  const isLittleEndian = !type.startsWith('>');
  const indexOf = (pixel: number, channel: number): number =>
    isFortranOrder
      ? (channel * width + (pixel % width)) * height + Math.floor(pixel / width)
      : pixel * count + channel;
  return {
    width,
    height,
    frameCount,
    frameBytes: valueBytes * count * width * height,
    coloursIn(bytes) {
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      const sampleAt = (pixel: number, channel: number): number =>
        read(view, valueBytes * indexOf(pixel, channel), isLittleEndian);
      return { width, height, bits, count, sampleAt };
    },
  };
}
