import { stereoParams, type StereoSettings } from '../depth/scene';
import type { CodecName } from '../codec/video-names';
import { layouts } from '../stereo/layouts';
import type { Effort } from '../stereo/view';

export const CUE_FORMAT = 'cue';
export const exportFormats: readonly string[] = [CUE_FORMAT, ...layouts.map(({ id }) => id)];
// prettier-ignore
export const X264_PRESETS = ['ultrafast', 'superfast', 'veryfast', 'faster', 'fast', 'medium', 'slow', 'slower', 'veryslow', 'placebo'];

export function isSlowPreset(preset: string): boolean {
  return X264_PRESETS.indexOf(preset) >= X264_PRESETS.indexOf('slow');
}

export function isFastPreset(preset: string): boolean {
  return X264_PRESETS.indexOf(preset) <= X264_PRESETS.indexOf('veryfast');
}

export const CHROMAS = ['420', '444'] as const;
export const DEPTH_BITS = ['8', '16'] as const;

/** Any stereo settings override the source's own. */
export interface ExportOptions extends Partial<StereoSettings> {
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
  readonly codec: CodecName;
  readonly chroma: (typeof CHROMAS)[number];
  /** Whether a video says that it is stereo. Some flat players then show one eye. */
  readonly tags: boolean;
  /** Of the `depth` format, as far as the file has room. */
  readonly bits: (typeof DEPTH_BITS)[number];
  /** Without it, the preset decides. */
  readonly synthesis?: Effort;
}

export const DEFAULT_EXPORT: ExportOptions = {
  format: CUE_FORMAT,
  crf: 20,
  preset: 'medium',
  // It never reads the decoded picture, which Firefox and Safari do not hand over exactly.
  contours: 'shape',
  tolerance: 0,
  roi: 3,
  codec: 'h264',
  chroma: '420',
  tags: true,
  bits: '16',
};
export const DEFAULT_FRAMES_PER_SECOND = 30;

/** Just the export's options among a command's flags, always in one order. */
export function exportOptionsIn(flags: ExportOptions): ExportOptions {
  const names = [
    ...Object.keys({ ...DEFAULT_EXPORT, ...stereoParams }),
    'from',
    'to',
    'synthesis',
  ] as (keyof ExportOptions)[];
  return Object.fromEntries(names.map((name) => [name, flags[name]])) as unknown as ExportOptions;
}
