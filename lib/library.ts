// What `import … from 'relievo'` gives. Every later release keeps all of it, so its types stand apart from the inner ones.
import { Readable } from 'node:stream';
import { encodeContourFile, openContourFile } from './codec/contour-file';
import { maskMethods } from './codec/contours';
import { depthMethodNames } from './codec/depth/names';
import { fillOutlines, traceOutlines } from './contour/outline';
import { stereoParams } from './depth/scene';
import { InputError } from './errors';
import { clamp, describeSize, isSameSize } from './image/geometry';
import { planeOf } from './image/plane';
import { isUsableSize } from './limits';
import { segmentByStrokes } from './segment/graph-cut';
import { BACKGROUND, OBJECT } from './segment/trimap';
import { synthesizePicture, VIEWPOINTS } from './stereo/synthesis';
import { EFFORTS } from './stereo/view';

/** Samples row by row, from the top left. */
export interface Raster<Data> {
  readonly width: number;
  readonly height: number;
  readonly data: Data;
}

/** sRGB with four bytes a pixel, as in a canvas's `ImageData`. Alpha is passed over. */
export type Picture = Raster<Uint8ClampedArray | Uint8Array>;
/** 0 is outside. Masks that are returned hold 1 inside. */
export type Mask = Raster<Uint8Array>;
/** Of 8 or 16 bits, by the kind of array. */
export type DepthMap = Raster<Uint8Array | Uint16Array>;

export interface DepthOptions {
  /** The least quality of any frame, in dB. With neither this nor `bpp`, nothing is lost. */
  readonly psnr?: number;
  /** The most bits a pixel. */
  readonly bpp?: number;
  readonly method?: 'auto' | 'gso' | 'wavelet' | 'surface';
}

export interface StereoOptions {
  /** The whole far-to-near range, in percent of the width: 0 to 10, and 2.5 unless given. */
  readonly parallax?: number;
  /** The depth that lies on the screen: 0 to 1, and 0.65 unless given. */
  readonly convergence?: number;
  readonly effort?: 'draft' | 'fine' | 'best';
}

function check(
  name: string,
  rasters: readonly Raster<ArrayLike<number>>[],
  channels = 1,
  like = rasters[0],
): void {
  if (rasters.length === 0) throw new InputError(`There is no ${name}. Give at least one.`);
  for (const raster of rasters) {
    const { width, height, data } = raster;
    if (
      ![width, height].every(Number.isInteger) ||
      !isUsableSize(width, height) ||
      data.length !== channels * width * height
    )
      throw new InputError(
        `A ${name} of ${describeSize(raster)} cannot have ${data.length} samples. It needs ${channels} a pixel.`,
      );
    if (!isSameSize(raster, like))
      throw new InputError(`A ${name} is ${describeSize(raster)}, but must be ${describeSize(like)}.`);
  }
}

function inRange(name: string, value: number, { min, max }: { min: number; max: number }): number {
  if (value >= min && value <= max) return value;
  throw new InputError(`${name} is ${value}, but must be from ${min} to ${max}.`);
}

function oneOf<Choice extends string>(name: string, value: Choice, choices: readonly string[]): Choice {
  if (choices.includes(value)) return value;
  throw new InputError(`There is no ${name} "${value}". Choose from ${choices.join(', ')}.`);
}

function opaqueCopy(picture: Picture): Raster<Uint8ClampedArray<ArrayBuffer>> {
  check('picture', [picture], 4);
  const data = new Uint8ClampedArray(picture.data);
  for (let alpha = 3; alpha < data.length; alpha += 4) data[alpha] = 255;
  return { width: picture.width, height: picture.height, data };
}

/** The bytes of an `.rlc` file, from which the masks come back exactly. */
export function encodeMasks(masks: readonly Mask[]): Uint8Array {
  check('mask', masks);
  const outlines = masks.map((mask) =>
    traceOutlines({ ...mask, data: mask.data.map((value) => Number(value > 0)) }),
  );
  const encoding = encodeContourFile(outlines, masks[0], maskMethods.named('auto'));
  for (let step = encoding.next(); ; step = encoding.next()) if (step.done) return step.value;
}

/** Decodes as it goes. */
export function* decodeMasks(bytes: Uint8Array): Generator<Mask, void> {
  const file = openContourFile(bytes, 'This data');
  for (const outlines of file.frames()) yield fillOutlines(outlines, file.size);
}

/** The bytes of an `.rld` file. */
export async function encodeDepth(
  maps: readonly DepthMap[],
  { psnr, bpp, method = 'auto' }: DepthOptions = {},
): Promise<Uint8Array> {
  check('depth map', maps);
  if (psnr !== undefined && bpp !== undefined) throw new InputError('Give psnr or bpp, but not both.');
  const bits = maps.every(({ data }) => data instanceof Uint8Array) ? 8 : 16;
  const frames = maps.map(
    ({ width, height, data }) => ({ width, height, bits, data: new Uint16Array(data) }) as const,
  );
  const limit =
    bpp === undefined
      ? { psnr: inRange('psnr', psnr ?? Infinity, { min: 1, max: Infinity }) }
      : { bpp: inRange('bpp', bpp, { min: 0, max: 64 }) };
  const { codeDepth } = await import('./pipeline/files/depth-files');
  const depth = {
    name: 'the depth',
    first: frames[0],
    frameCount: frames.length,
    files: [],
    frames: (from = 0) => Readable.from(frames.slice(from)),
  };
  return (await codeDepth(depth, { ...limit, method: oneOf('method', method, depthMethodNames) }, {})).file;
}

/** Decodes as it goes. */
export async function* decodeDepth(bytes: Uint8Array): AsyncGenerator<DepthMap, void> {
  const { openDepthBytes } = await import('./pipeline/files/depth-files');
  const file = openDepthBytes(bytes, 'This data');
  for await (const { width, height, data } of file.frames())
    yield { width, height, data: file.format.bits === 8 ? new Uint8Array(data) : data.slice() };
}

/** Cuts an object out by graph cut. In `strokes`, 1 marks the object, 2 the background, and 0 neither. */
export function segment(picture: Picture, strokes: Raster<Uint8Array>): Mask {
  check('stroke picture', [strokes], 1, picture);
  if (!strokes.data.includes(OBJECT))
    throw new InputError('No pixel is marked as the object. Mark some with 1.');
  return segmentByStrokes(opaqueCopy(picture), {
    ...strokes,
    data: strokes.data.map((mark) => (mark > BACKGROUND ? 0 : mark)),
  });
}

/** Both eyes' views of a picture. `depth` runs from 0 (far) to 1 (near), and is linear in disparity. */
export function synthesizeStereo(
  picture: Picture,
  depth: Raster<Float32Array>,
  {
    parallax = stereoParams.parallax.initial,
    convergence = stereoParams.convergence.initial,
    effort = 'fine',
  }: StereoOptions = {},
): { left: Raster<Uint8ClampedArray>; right: Raster<Uint8ClampedArray> } {
  check('depth map', [depth], 1, picture);
  const own = {
    picture: opaqueCopy(picture),
    depth: planeOf(depth, (pixel) => clamp(depth.data[pixel] || 0, 0, 1)),
  };
  const stereo = {
    parallax: inRange('parallax', parallax, stereoParams.parallax),
    convergence: inRange('convergence', convergence, stereoParams.convergence),
    leftWindow: 0,
    rightWindow: 0,
  };
  const [left, right] = [VIEWPOINTS.left, VIEWPOINTS.right].map((viewpoint) =>
    synthesizePicture(own.picture, own.depth, stereo, viewpoint, oneOf('effort', effort, EFFORTS)),
  );
  return { left, right };
}
