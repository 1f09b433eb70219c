// An EXR file's picture, which is linear light, as sRGB.
import { InputError } from '../../../errors';
import { Frame } from '../../../image/frame';
import { toRec709, type Primaries } from '../../../image/primaries';
import type { ExrFile } from '.';
import { coloursIn, pictureLayerOf } from './layers';

const D65 = [0.3127, 0.329];
const ACES_WHITE = [0.32168, 0.33767];
/** By the names of the Color Interop Forum, which newer programs write in place of chromaticities. */
const NAMED_PRIMARIES = new Map<string, Primaries>([
  ['lin_ap0_scene', [0.7347, 0.2653, 0, 1, 0.0001, -0.077, ...ACES_WHITE]],
  ['lin_ap1_scene', [0.713, 0.293, 0.165, 0.83, 0.128, 0.044, ...ACES_WHITE]],
  ['lin_rec2020_scene', [0.708, 0.292, 0.17, 0.797, 0.131, 0.046, ...D65]],
  ['lin_p3d65_scene', [0.68, 0.32, 0.265, 0.69, 0.15, 0.06, ...D65]],
]);

/** Even near black, where sRGB is steepest, one step of this table is less than one of 10 bits. */
const TABLE_STEPS = 1 << 14;
let levels: Uint16Array | undefined;

function srgbLevels(): Uint16Array {
  return (levels ??= Uint16Array.from({ length: TABLE_STEPS + 1 }, (_, step) => {
    const light = step / TABLE_STEPS;
    return 1023 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055) + 0.5;
  }));
}

function matrixOf({ attributes }: ExrFile): readonly number[] {
  const stored = attributes.get('chromaticities');
  const primaries =
    NAMED_PRIMARIES.get(attributes.get('colorInteropID')?.toString() ?? '') ??
    (stored?.length === 32 ? Array.from({ length: 8 }, (_, at) => stored.readFloatLE(4 * at)) : undefined);
  const matrix = primaries && toRec709(primaries);
  return matrix?.every(Number.isFinite) ? matrix : [1, 0, 0, 0, 1, 0, 0, 0, 1];
}

/** Its colours are stored multiplied by their alpha, and so lie over black already. */
export function frameOfExr(exr: ExrFile): Frame {
  const { name, channels } = exr;
  const grey = channels.length === 1 ? channels : channels.filter((channel) => channel === 'Y');
  const shown = coloursIn(exr, pictureLayerOf(exr) ?? '') ?? grey;
  if (shown.length === 0)
    throw new InputError(
      `${name} has no red, green and blue, but only ${channels.join(', ')}. Choose the render's picture.`,
    );
  const [red, green = red, blue = red] = exr.read(shown);
  const matrix = matrixOf(exr);
  const table = srgbLevels();
  // What is no number is black, and infinity would make its neighbours in the sum no number.
  const finite = (light: number): number => (light < 1e6 ? (light > -1e6 ? light : 0) : light > 0 ? 1e6 : 0);
  const frame = Frame.allocate('x2bgr10le', exr);
  const words = frame.words();
  for (let pixel = 0; pixel < words.length; pixel++) {
    const r = finite(red[pixel]);
    const g = finite(green[pixel]);
    const b = finite(blue[pixel]);
    let word = 0;
    for (let row = 0; row < 3; row++) {
      const light = matrix[3 * row] * r + matrix[3 * row + 1] * g + matrix[3 * row + 2] * b;
      word |= table[light > 0 ? (Math.min(light, 1) * TABLE_STEPS + 0.5) | 0 : 0] << (10 * row);
    }
    words[pixel] = word;
  }
  return frame;
}

/** What is changed or passed over in an EXR plate. */
export function noticesOfPlate({ attributes, mayMixLayers }: ExrFile, name: string): string[] {
  const stored = attributes.get('pixelAspectRatio');
  const aspect = stored?.length === 4 ? stored.readFloatLE() : 1;
  return [
    `${name} is linear light. It was given sRGB's curve, and whatever is brighter than 1 became white.`,
    Math.abs(aspect - 1) > 0.01 && `${name} has pixels of ${aspect.toFixed(2)} to 1, and was left squeezed.`,
    mayMixLayers &&
      `${name} has DWA layers that versions of OpenEXR store in different orders. If the picture is of the wrong pass, save it with ZIP.`,
  ].filter((notice) => notice !== false);
}
