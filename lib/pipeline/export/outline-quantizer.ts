import { costOf, type Outcome } from '../../codec/cues/decision';
import type { FrameCues } from '../../codec/cues/frame-cues';
import { outlineTrack } from '../../contour/outline';
import type { Size } from '../../image/geometry';
import type { Luma } from '../../image/luma';
import { decodedLumaAt, gopFrames } from '../../media/node/gop-pictures';
import type { VideoSettings } from '../../media/node/video-codecs';
import { asOneGop, encodeAll, MACROBLOCK, type EncoderFrame } from '../../media/node/video-encoder';
import { cuesFor, gopOf, type CueOptions } from './gop-cues';

/** In 8-bit 4:2:0 by the time that it is tried. */
export interface CuedImage extends EncoderFrame {
  readonly cues: FrameCues;
}

/** How much of the start of a shot is tried. */
export const TRIAL_FRAMES = 8;
const FINER_BY = 2;

/** The image, with a finer quantizer on the macroblocks that an outline crosses. */
export function withFinerOutlines(image: CuedImage): EncoderFrame {
  const { cues, quantizerOffsets: offsets } = image;
  const [{ width, height }] = image.content.planes;
  const columns = Math.ceil(width / MACROBLOCK);
  const quantizerOffsets = offsets?.slice() ?? new Int8Array(columns * Math.ceil(height / MACROBLOCK));
  for (const { xs, ys } of cues.regions.flatMap(({ outlines }) => outlines.map(outlineTrack))) {
    xs.forEach((x, at) => {
      // Where a region meets the picture's border there is no edge to find.
      if (x === 0 || ys[at] === 0 || x >= width - 1 || ys[at] >= height - 1) return;
      const block = Math.floor(ys[at] / MACROBLOCK) * columns + Math.floor(x / MACROBLOCK);
      quantizerOffsets[block] = (offsets?.[block] ?? 0) - FINER_BY;
    });
  }
  return { ...image, quantizerOffsets };
}

/** A region of interest counts for as much more as its finer quantizer implies. */
function weightedError({ content, quantizerOffsets }: EncoderFrame, decoded: Luma): number {
  const [{ width, height }] = content.planes;
  const bytes = content.bytes();
  const columns = Math.ceil(width / MACROBLOCK);
  const errors = new Float64Array(columns * Math.ceil(height / MACROBLOCK));
  for (let y = 0; y < height; y++) {
    const row = Math.floor(y / MACROBLOCK) * columns;
    for (let x = 0; x < width; x++)
      errors[row + Math.floor(x / MACROBLOCK)] +=
        (bytes[y * width + x] - decoded.data[y * decoded.stride + x]) ** 2;
  }
  return errors.reduce((sum, error, block) => sum + error * 2 ** (-(quantizerOffsets?.[block] ?? 0) / 3), 0);
}

/**
 * Whether finer outline blocks lower Eq. 14 on the start of a shot. λ is the rate at which the encoder itself trades
 * error for bits there, so they must do better than the same bits spread over the whole picture.
 */
export async function doFinerOutlinesPay(
  sample: readonly CuedImage[],
  size: Size,
  encoding: VideoSettings,
  options: CueOptions,
): Promise<boolean> {
  if (sample.every(({ cues }) => cues.regions.length === 0)) return false;

  async function outcomeOf(images: readonly EncoderFrame[], crf: number): Promise<Outcome> {
    const gop = gopOf(await encodeAll(images, asOneGop({ ...encoding, crf }, images.length)));
    const { payload, cueError } = await cuesFor(
      gop,
      { size, firstFrame: 0, frames: sample.map(({ cues }) => cues) },
      options,
    );
    const pictures = gopFrames(gop);
    let pictureError = 0;
    try {
      for (const [frame, image] of sample.entries())
        pictureError += weightedError(image, (await decodedLumaAt(pictures, frame)) as Luma);
    } finally {
      await pictures.close();
    }
    return {
      pictureError,
      cueError,
      bits: 8 * gop.packets.reduce((sum, { length }) => sum + length, payload.length),
    };
  }

  const plain = await outcomeOf(sample, encoding.crf);
  const allFiner = await outcomeOf(sample, encoding.crf - 1);
  if (allFiner.bits <= plain.bits || allFiner.pictureError >= plain.pictureError) return false;
  const lambda = (plain.pictureError - allFiner.pictureError) / (allFiner.bits - plain.bits);
  const finer = await outcomeOf(sample.map(withFinerOutlines), encoding.crf);
  return costOf(finer, lambda) < costOf(plain, lambda);
}
