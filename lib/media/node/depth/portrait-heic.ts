// The depth image of a HEIC photo (ISO/IEC 23008-12), through libheif's C interface, as its JavaScript one leaves it out.
import { DamagedError } from '../../../errors';
import { checkPictureSize } from '../footage';
import { interleaved, type Colours } from './colours';

interface Handle {
  readonly $$: { readonly ptr: number };
}

interface Decoded {
  readonly image: unknown;
  readonly channels?: readonly {
    width: number;
    height: number;
    stride: number;
    bits_per_pixel: number;
    data: Uint8Array;
  }[];
}

/** The little of libheif-js that is used here. */
interface Libheif {
  readonly HEAPU8: Uint8Array;
  readonly heif_colorspace: Record<string, unknown>;
  readonly heif_chroma: Record<string, unknown>;
  heif_context_alloc(): unknown;
  heif_context_free(context: unknown): void;
  heif_context_read_from_memory(context: unknown, bytes: Uint8Array): unknown;
  heif_js_context_get_primary_image_handle(context: unknown): Partial<Handle>;
  heif_js_context_get_image_handle(context: unknown, id: number): Partial<Handle>;
  heif_js_decode_image2(handle: unknown, colourSpace: unknown, chroma: unknown): Decoded;
  heif_image_handle_get_width(handle: unknown): number;
  heif_image_handle_get_height(handle: unknown): number;
  heif_image_handle_release(handle: unknown): void;
  heif_image_release(image: unknown): void;
  _malloc(length: number): number;
  _free(address: number): void;
  _heif_image_handle_get_list_of_depth_image_IDs(handle: number, ids: number, count: number): number;
  _heif_image_handle_get_depth_image_representation_info(handle: number, id: number, info: number): number;
  _heif_depth_representation_info_free(info: number): void;
}

/** Offsets in `heif_depth_representation_info`. */
const INFO = { zNear: 8, zFar: 16, type: 40 };
const UNIFORM_Z = 2;

export interface HeicDepth {
  /** From 0 to 1. */
  readonly levels: Colours;
  /** If levels step evenly in distance, the distances of black and white. Otherwise white is near. */
  readonly distances?: readonly [black: number, white: number];
}

function levelsOf(heif: Libheif, handle: unknown, name: string): Colours {
  checkPictureSize(name, {
    width: heif.heif_image_handle_get_width(handle),
    height: heif.heif_image_handle_get_height(handle),
  });
  const { image, channels } = heif.heif_js_decode_image2(
    handle,
    heif.heif_colorspace.heif_colorspace_undefined,
    heif.heif_chroma.heif_chroma_undefined,
  );
  if (!channels) throw new DamagedError('it does not decode');
  const [{ width, height, stride, bits_per_pixel: bits, data }] = channels;
  const levels = Float32Array.from({ length: width * height }, (_, pixel) => {
    const row = Math.floor(pixel / width) * stride;
    const x = pixel % width;
    return (bits > 8 ? data[row + 2 * x] + 256 * data[row + 2 * x + 1] : data[row + x]) / (2 ** bits - 1);
  });
  heif.heif_image_release(image);
  return interleaved({ width, height }, 32, levels);
}

export async function depthInHeic(file: Buffer, name: string): Promise<HeicDepth | undefined> {
  const heif = (await import('libheif-js/wasm-bundle.js')).default as Libheif;
  const memory = (): DataView => new DataView(heif.HEAPU8.buffer);
  const context = heif.heif_context_alloc();
  const answer = heif._malloc(4);
  const handles: Partial<Handle>[] = [];
  try {
    heif.heif_context_read_from_memory(context, file);
    handles.push(heif.heif_js_context_get_primary_image_handle(context));
    const photo = handles[0].$$?.ptr;
    if (!photo || heif._heif_image_handle_get_list_of_depth_image_IDs(photo, answer, 1) < 1) return undefined;
    const id = memory().getUint32(answer, true);
    handles.push(heif.heif_js_context_get_image_handle(context, id));
    if (!handles[1].$$) throw new DamagedError('it does not decode');
    const levels = levelsOf(heif, handles[1], name);
    if (!heif._heif_image_handle_get_depth_image_representation_info(photo, id, answer)) return { levels };
    const info = memory().getUint32(answer, true);
    const isDistance = memory().getInt32(info + INFO.type, true) === UNIFORM_Z;
    const distances = [
      memory().getFloat64(info + INFO.zNear, true),
      memory().getFloat64(info + INFO.zFar, true),
    ] as const;
    heif._heif_depth_representation_info_free(info);
    return { levels, distances: isDistance ? distances : undefined };
  } finally {
    for (const handle of handles) if (handle.$$) heif.heif_image_handle_release(handle);
    heif._free(answer);
    heif.heif_context_free(context);
  }
}
