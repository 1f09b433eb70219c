import { layouts } from '../stereo/layouts';

export const CUE_FORMAT = 'cue';
export const exportFormats: readonly string[] = [CUE_FORMAT, ...layouts.map(({ id }) => id)];
// prettier-ignore
export const X264_PRESETS = ['ultrafast', 'superfast', 'veryfast', 'faster', 'fast', 'medium', 'slow', 'slower', 'veryslow', 'placebo'];

export interface ExportOptions {
  /** `cue`, or a layout's id. */
  readonly format: string;
  readonly crf: number;
  readonly preset: string;
  readonly contours: string;
  /** How far, in pixels, a cue stream's outlines may stray. */
  readonly tolerance: number;
  /** How many quantizer steps finer a cue stream's regions of interest are coded. */
  readonly roi: number;
  /** The first and last frame to write. */
  readonly from?: number;
  readonly to?: number;
  /** These two override the source's own settings. */
  readonly parallax?: number;
  readonly convergence?: number;
}

export const DEFAULT_EXPORT: ExportOptions = {
  format: CUE_FORMAT,
  crf: 20,
  preset: 'medium',
  contours: 'auto',
  tolerance: 0,
  roi: 3,
};
export const DEFAULT_FRAMES_PER_SECOND = 30;
