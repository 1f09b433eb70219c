import type { Size } from '../image/geometry';
import { codecExtensions } from '../codec/video-names';
import { layoutOf } from '../stereo/layouts';
import { SPATIAL } from '../stereo/layouts/packed';
import { SMOOTH_WIGGLE, USUAL_WIGGLE_SIZE } from '../stereo/layouts/smooth-wiggle';
import type { ExportOptions } from './export-options';
import { CUE_FORMAT } from './export-schema';

/** Where a file will be watched, and the settings that suit it. */
export interface ExportPreset {
  readonly id: string;
  readonly label: string;
  readonly summary: string;
  readonly options: Pick<ExportOptions, 'format' | 'codec' | 'crf' | 'chroma' | 'tags' | 'hdr'>;
}

const USUAL = { codec: 'h264', chroma: '420', tags: true, hdr: 'tone-map' } as const;

export const exportPresets: readonly ExportPreset[] = [
  {
    id: 'youtube',
    label: 'YouTube',
    summary: 'Tagged half side by side, fine enough to be encoded again',
    options: { ...USUAL, format: 'half-sbs', crf: 14 },
  },
  {
    id: 'tv',
    label: '3D TV',
    summary: 'Half side by side, named so that the set switches to 3D',
    options: { ...USUAL, format: 'half-sbs', crf: 20 },
  },
  {
    id: 'headset',
    label: 'VR headset',
    summary: 'Both eyes at full size, in HEVC',
    options: { ...USUAL, format: 'sbs', codec: 'hevc', crf: 20, hdr: 'keep' },
  },
  {
    id: 'vision-pro',
    label: 'Apple Vision Pro',
    summary: 'Spatial video, which other players show flat',
    options: { ...USUAL, format: SPATIAL, codec: 'hevc', crf: 20, hdr: 'keep' },
  },
  {
    id: 'vr180',
    label: 'VR180',
    summary: 'A screen in the dark, for players of half spheres',
    options: { ...USUAL, format: 'vr180', codec: 'hevc', crf: 20, hdr: 'keep' },
  },
  {
    id: 'looking-glass',
    label: 'Looking Glass',
    summary: 'A quilt of 48 views, with its grid in its name',
    options: { ...USUAL, format: 'quilt', codec: 'hevc', crf: 20 },
  },
  {
    id: 'glasses',
    label: 'Red and cyan glasses',
    summary: 'An anaglyph that plays on any screen',
    options: { ...USUAL, format: 'anaglyph', crf: 14 },
  },
];

/** For a photo, which is a file of its own kind. */
export interface PhotoPreset extends Omit<ExportPreset, 'options'> {
  readonly options: Pick<ExportOptions, 'format'> & Partial<ExportOptions> & { readonly extension: string };
}

const WIGGLE = { ...USUAL, format: SMOOTH_WIGGLE, cropEdges: true, crf: 20 };
const STILL = { size: 'full', cropEdges: false };

export const photoPresets: readonly PhotoPreset[] = [
  {
    id: 'gif',
    label: 'Wiggle GIF',
    summary: 'It sways, so it needs no glasses. For chats and pages',
    options: { ...WIGGLE, extension: '.gif', size: '640x640' },
  },
  {
    id: 'mp4',
    label: 'Wiggle video',
    summary: 'The same as an MP4, sharper and smaller',
    options: { ...WIGGLE, extension: '.mp4', size: USUAL_WIGGLE_SIZE },
  },
  {
    id: 'glasses',
    label: 'Red and cyan glasses',
    summary: 'An anaglyph for any screen or print',
    options: { ...STILL, format: 'anaglyph', extension: '.png' },
  },
  {
    id: 'headset',
    label: 'VR headset',
    summary: 'Both eyes side by side, as a JPEG',
    options: { ...STILL, format: 'sbs', extension: '.jpg' },
  },
  {
    id: 'vision-pro',
    label: 'Apple Vision Pro',
    summary: 'A spatial photo, as HEIC',
    options: { ...STILL, format: SPATIAL, extension: '.heic' },
  },
  {
    id: 'mpo',
    label: '3D TV or camera',
    summary: 'An MPO, as 3D cameras write',
    options: { ...STILL, format: 'sbs', extension: '.mpo' },
  },
  {
    id: 'looking-glass',
    label: 'Looking Glass',
    summary: 'A quilt of 48 views, with its grid in its name',
    options: { ...STILL, format: 'quilt', extension: '.png' },
  },
];

/** What suits the screen that comfort is judged for. */
export function presetForScreen(screen = 'tv'): ExportPreset {
  const id = screen === 'phone' ? 'youtube' : screen === 'headset' ? screen : 'tv';
  return exportPresets.find((preset) => preset.id === id) as ExportPreset;
}

/** Files that have a layout of their own. */
export const STEREO_PHOTOS = ['.jps', '.mpo', '.gif'];

/** The kinds of file that are offered for an export, the usual one first. A .zip holds PNG frames. */
export function extensionsFor(
  { format, codec }: Pick<ExportOptions, 'format' | 'codec'>,
  frameCount: number,
): string[] {
  const movies = codecExtensions[codec].filter((extension) => extension !== '.m4v');
  if (format === CUE_FORMAT) return movies;
  if (format === SPATIAL) return [frameCount > 1 ? '.mov' : '.heic'];
  if (format === SMOOTH_WIGGLE) return ['.gif', movies[0]];
  const { isExact, packing } = layoutOf(format);
  if (frameCount > 1) return isExact ? ['.zip'] : [...movies, '.zip'];
  if (format === 'wiggle') return ['.gif'];
  return isExact
    ? ['.png']
    : ['.png', '.jpg', ...(packing === 'beside' || packing === 'crossed' ? ['.jps', '.mpo'] : [])];
}

/** A name without its extension, ending in what players look for, or else in the format. */
export function suggestedName(title: string, format: string, size: Size): string {
  const tag = format === CUE_FORMAT ? undefined : layoutOf(format).nameTag?.(size);
  return title + (tag ?? `.${format}`);
}
