import { InputError } from '../../errors';
import { isSameSize, type Size } from '../../image/geometry';
import { scaledTo } from '../../media/node/av-frames';
import type { Footage } from '../../media/node/footage';
import type { HdrTags } from '../../media/node/hdr';
import type { ExportOptions } from '../../settings/export-options';
import { CUE_FORMAT, hasEyes } from '../../settings/export-schema';
import { SMOOTH_WIGGLE, USUAL_WIGGLE_SIZE } from '../../stereo/layouts/smooth-wiggle';
import type { JobContext } from '../job-context';
import type { Source } from '../sources/source';
import { cueDelivery } from './cue-delivery';
import type { Delivery } from './delivery';
import { directionFor, withStereo, type Direction } from './direction';
import { encodingFor } from './encoding';
import { cappedSize, zoomPast } from './framing';
import { keepsHdr } from './kept-hdr';
import { layoutDelivery, layoutFor } from './layout-delivery';
import { withRange } from './range';
import { resizedSource } from './resized';
import { planSegments, type Segment } from './segments';

export interface ExportPlan {
  readonly delivery: Delivery;
  readonly plan: Segment[];
  /** The frames that are exported, at the size of their views, with their own stereo settings. */
  readonly framed: Source;
  /** It leaves the source open. */
  readonly close: () => Promise<void>;
}

function refuseWithoutEyes({ format, drawSubtitles, cropEdges }: ExportOptions): void {
  if (hasEyes(format) || !(drawSubtitles || cropEdges)) return;
  const what = drawSubtitles
    ? 'Subtitles are drawn in the eyes'
    : 'The strips at the sides are cropped from the eyes';
  throw new InputError(`${what}, which ${format} does not hold. Choose a format such as half-sbs.`);
}

/** The exported frames once more, in HDR and at `size`. */
async function hdrOf(
  whole: Source,
  options: ExportOptions,
  size: Size,
): Promise<{ tags: HdrTags; pictures: Footage }> {
  const { tags, open } = whole.footage.hdr as NonNullable<Footage['hdr']>;
  const { footage } = await withRange({ ...whole, footage: await open() }, options);
  const scaled = { ...footage, size, frames: (from = 0) => scaledTo(footage.frames(from), size) };
  return { tags, pictures: isSameSize(size, footage.size) ? footage : scaled };
}

/** Throws if the options cannot be met. It is the same in every process that takes part in an export. */
export async function planExport(
  whole: Source,
  path: string,
  options: ExportOptions,
  direction: Direction = {},
): Promise<ExportPlan> {
  refuseWithoutEyes(options);
  const { format, size: cap = format === SMOOTH_WIGGLE ? USUAL_WIGGLE_SIZE : undefined } = options;
  const isCues = format === CUE_FORMAT;
  const shown = cappedSize(whole.footage.size, cap, isCues ? undefined : layoutFor(options, path));
  const { size, crop } = direction.strip
    ? zoomPast(direction.strip, shown)
    : { size: shown, crop: undefined };
  const ranged = await withRange(whole, options);
  const resized = isSameSize(size, ranged.footage.size) ? undefined : resizedSource(ranged, size);
  const framed = resized ?? ranged;
  const source = withStereo(framed, options, direction);
  const { footage, cuts } = source;
  const hdr = keepsHdr(whole.footage, path, options) ? await hdrOf(whole, options, size) : undefined;
  return {
    framed,
    delivery: isCues
      ? cueDelivery(source, path, options)
      : await layoutDelivery(source, path, options, { direction, crop, hdr }),
    plan: planSegments(footage.frameCount, encodingFor(footage, options).gopFrames, cuts),
    close: async () => resized?.close?.(),
  };
}

/** For the process that leads an export. Whatever can be refused is refused before the depth is measured. */
export async function planDirectedExport(
  whole: Source,
  path: string,
  options: ExportOptions,
  context: JobContext,
): Promise<ExportPlan & { direction: Direction }> {
  const plain = await planExport(whole, path, options);
  const direction = await directionFor(plain.framed, options, context).finally(plain.close);
  const isDirected = Object.keys(direction).length > 0;
  return { ...(isDirected ? await planExport(whole, path, options, direction) : plain), direction };
}
