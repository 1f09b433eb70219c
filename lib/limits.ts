/** Bounds well above real use. Parsers check them before allocating. */
export const MAX_SIDE = 16384;
export const MAX_PIXELS = 64 * 1024 * 1024;
/** Labels are written as 8-bit grey, with 0 for the background. */
export const MAX_REGIONS = 255;
/** Over nine hours at 60 a second. */
export const MAX_FRAMES = 2_000_000;
export const MAX_GOP_FRAMES = 1024;
export const MAX_MESH_CORNERS = 256;
export const MAX_MESH_FACES = 256;
export const MAX_NAME_LENGTH = 200;
/** Half of H.264's range of quantizers. */
export const MAX_ROI_STRENGTH = 25;
export const MAX_TOLERANCE = 64;

/** Of a request, or of a project file's manifest. JavaScript's longest string is little more. */
export const MAX_JSON_BYTES = 500e6;
/** A project nests about a dozen deep. */
export const MAX_JSON_DEPTH = 64;
/** Of one uploaded file, and of all that a project file unpacks to. Either must also fit on the disk. */
export const MAX_FILE_BYTES = 4e12;

export function isUsableSize(width: number, height: number): boolean {
  return Math.min(width, height) >= 1 && Math.max(width, height) <= MAX_SIDE && width * height <= MAX_PIXELS;
}
