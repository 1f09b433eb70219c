import { clamp } from '../../image/geometry';
import { MAX_GOP_FRAMES } from '../../limits';
import type { Footage } from '../../media/node/footage';
import type { VideoSettings } from '../../media/node/video-codecs';
import type { Effort } from '../../stereo/view';
import { isFastPreset, isSlowPreset, type ExportOptions } from '../../settings/export-options';

/** A seek decodes up to a GOP of pictures, and damage flattens one. */
export const GOP_SECONDS = 2;

export function encodingFor({ frameRate, timeBase }: Footage, { crf, preset }: ExportOptions): VideoSettings {
  const gopFrames = clamp(Math.round((GOP_SECONDS * frameRate.num) / frameRate.den), 12, MAX_GOP_FRAMES);
  return { crf, preset, frameRate, timeBase, gopFrames };
}

/** A photo is worth every effort. For footage the preset says how much time there is. */
export function effortFor({ frameCount }: Footage, { preset, synthesis }: ExportOptions): Effort {
  return (
    synthesis ?? (frameCount === 1 || isSlowPreset(preset) ? 'best' : isFastPreset(preset) ? 'draft' : 'fine')
  );
}
