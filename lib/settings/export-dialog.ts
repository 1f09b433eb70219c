// What the export dialog offers for each kind of file, and what it says of a finished one.
import { codecExtensions } from '../codec/video-names';
import type { SubtitleTrack } from '../project/api';
import { layoutOf } from '../stereo/layouts';
import { SPATIAL } from '../stereo/layouts/packed';
import { SMOOTH_WIGGLE, USUAL_WIGGLE_SECONDS, USUAL_WIGGLE_SIZE } from '../stereo/layouts/smooth-wiggle';
import { DEFAULT_EXPORT, type ExportOptions } from './export-options';
import { extensionsFor, photoPresets } from './export-presets';
import { CUE_FORMAT, exportSchema, hasEyes, type ExportField } from './export-schema';

export type Chosen = ExportOptions & { readonly extension: string };
export type ExportSetting = NonNullable<ExportField['dialog']> & { readonly name: keyof Chosen };

/** A photo may stand upright, so its sizes are of its longer side. */
const PHOTO_SIZES: ExportSetting['choices'] = [
  ['640x640', 'Small', '640 pixels on the longer side'],
  [USUAL_WIGGLE_SIZE, 'Medium', '1280 pixels on the longer side'],
  ['1920x1920', 'Large', '1920 pixels on the longer side'],
];

/** Those that have an effect on the chosen kind of file. */
function namesFor({ format, codec, extension }: Chosen): (keyof Chosen)[] {
  if (format === CUE_FORMAT) return ['crf', 'size', 'roi', 'tolerance', 'contours', 'extension'];
  const { packing, showsEyes } = layoutOf(format);
  const isVideo = codecExtensions[codec].includes(extension);
  const isSpatial = format === SPATIAL;
  const hasEffect: Partial<Record<keyof Chosen, boolean>> = {
    extension: true,
    crf: isSpatial || (isVideo && codec !== 'prores' && codec !== 'ffv1'),
    size: true,
    wiggleSeconds: format === SMOOTH_WIGGLE,
    cropEdges: hasEyes(format),
    drawSubtitles: hasEyes(format),
    codec: isVideo && !isSpatial,
    chroma: isVideo && !isSpatial && codec !== 'ffv1' && codec !== 'av1' && format !== 'depth',
    hdr: isVideo && codec !== 'h264' && hasEyes(format) && format !== 'anaglyph' && format !== SMOOTH_WIGGLE,
    tags: isVideo && packing !== undefined,
    synthesis: showsEyes,
  };
  return (Object.keys(hasEffect) as (keyof Chosen)[]).filter((name) => hasEffect[name]);
}

function dialogOf(
  name: keyof Chosen,
  chosen: Chosen,
  frameCount: number,
  subtitles: readonly SubtitleTrack[],
): ExportField['dialog'] {
  if (name === 'extension') {
    const labelOf = (each: string): string => (each === '.zip' ? 'PNG frames' : each.slice(1).toUpperCase());
    const choices = extensionsFor(chosen, frameCount).map(
      (each) => [each, labelOf(each), `A ${each} file`] as const,
    );
    return { label: 'File', choices };
  }
  if (name === 'drawSubtitles') {
    const tracks = subtitles.map(
      (track) =>
        [
          track.number,
          `Draw ${track.name || `track ${track.number}`}`,
          'In both eyes, in front of whatever they cover',
        ] as const,
    );
    const carried = [0, 'As a track', 'Players draw them flat, and often in one eye only'] as const;
    return tracks.length > 0 ? { label: 'Subtitles', choices: [carried, ...tracks] } : undefined;
  }
  const { dialog } = exportSchema[name] as ExportField;
  if (name !== 'size' || frameCount > 1) return dialog;
  return {
    label: 'Size',
    choices: [
      ...PHOTO_SIZES,
      ...(chosen.format === SMOOTH_WIGGLE ? [] : exportSchema.size.dialog.choices.slice(0, 1)),
    ],
  };
}

export function settingsFor(
  chosen: Chosen,
  frameCount: number,
  subtitles: readonly SubtitleTrack[] = [],
): ExportSetting[] {
  return namesFor(chosen).flatMap((name) => {
    const dialog = dialogOf(name, chosen, frameCount, subtitles);
    return dialog ? { name, ...dialog } : [];
  });
}

/** The artist's choices, with defaults for the rest and for whatever does not suit the format. A photo starts on the first choice for photos. */
export function settledChoices(choices: Partial<Chosen>, frameCount: number): Chosen {
  const isPhoto = frameCount === 1;
  const isPossible = choices.format !== undefined && (isPhoto || choices.format !== SMOOTH_WIGGLE);
  const start = isPhoto ? photoPresets[0].options : { format: DEFAULT_EXPORT.format };
  const wanted = {
    ...DEFAULT_EXPORT,
    ...(isPossible ? choices : { ...start, ...choices, format: start.format }),
  };
  const { format } = wanted;
  const possible =
    format === CUE_FORMAT
      ? { ...wanted, codec: DEFAULT_EXPORT.codec, chroma: DEFAULT_EXPORT.chroma }
      : {
          ...wanted,
          ...(format === SPATIAL && { codec: 'hevc' as const }),
          ...((format === SPATIAL || wanted.codec === 'av1') && { chroma: DEFAULT_EXPORT.chroma }),
        };
  const extensions = extensionsFor(possible, frameCount);
  const chosen = {
    ...possible,
    extension: extensions.find((each) => each === wanted.extension) ?? extensions[0],
    synthesis: wanted.synthesis ?? (isPhoto ? 'best' : 'fine'),
    wiggleSeconds: wanted.wiggleSeconds ?? USUAL_WIGGLE_SECONDS,
    cropEdges: hasEyes(format) && (wanted.cropEdges ?? false),
    drawSubtitles: hasEyes(format) ? (wanted.drawSubtitles ?? 0) : 0,
  };
  const isOffered = dialogOf('size', chosen, frameCount, [])?.choices.some(([size]) => size === wanted.size);
  return { ...chosen, size: isOffered ? wanted.size : format === SMOOTH_WIGGLE ? USUAL_WIGGLE_SIZE : 'full' };
}

/** A finished export's settings, in the dialog's own words. What goes without saying is left out. */
export function describeSettings(chosen: Chosen, footageFrames: number): string[] {
  const { format, from, to, drawSubtitles, fit, parallax } = chosen;
  const frameCount = (to ?? footageFrames - 1) - (from ?? 0) + 1;
  const usual = settledChoices({ format }, frameCount);
  const settings = settingsFor(chosen, frameCount).flatMap(({ name, label, choices }) => {
    const value = chosen[name];
    if (name === 'extension' || value === undefined) return [];
    if (value === usual[name] && !['crf', 'codec', 'wiggleSeconds'].includes(name)) return [];
    return `${label}: ${choices.find(([each]) => each === value)?.[1] ?? String(value)}`;
  });
  return [
    format === CUE_FORMAT ? 'Cue stream' : layoutOf(format).label,
    ...settings,
    ...(drawSubtitles ? [`Subtitle track ${drawSubtitles} drawn`] : []),
    ...(fit ? [`Fitted for ${fit}`] : []),
    ...(parallax === undefined ? [] : [`Parallax: ${parallax}%`]),
    ...(frameCount < footageFrames ? [`Frames ${from ?? 0} to ${to ?? footageFrames - 1}`] : []),
  ];
}
