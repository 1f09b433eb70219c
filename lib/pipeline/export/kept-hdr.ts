// Depth is always worked out from the tone-mapped picture, which is what the artist saw. Only the eyes are made from HDR.
import type { Footage } from '../../media/node/footage';
import { SMOOTH_WIGGLE } from '../../stereo/layouts/smooth-wiggle';
import { toneMappedNotice } from '../../media/node/video-footage';
import type { ExportOptions } from '../../settings/export-options';
import { CUE_FORMAT, hasEyes } from '../../settings/export-schema';
import { outputFor } from './output';

const HDR_CODECS = ['hevc', 'av1', 'prores', 'ffv1'];

/** Why an export cannot hold HDR, if it cannot. */
function obstacleTo(path: string, { format, codec, bits }: ExportOptions): string | undefined {
  if (format === CUE_FORMAT) return 'a cue stream is 8-bit H.264';
  // An anaglyph mixes the eyes in standard range's own light.
  if (!hasEyes(format) || ['anaglyph', SMOOTH_WIGGLE].includes(format))
    return `${format} is made in standard range`;
  if (outputFor(path).kind !== 'movie') return 'only a video can hold HDR';
  if (bits === '8') return 'HDR needs more than --bits 8';
  return HDR_CODECS.includes(codec)
    ? undefined
    : 'H.264 cannot hold HDR. Choose HEVC, AV1 or ProRes to keep it';
}

export function keepsHdr({ hdr }: Footage, path: string, options: ExportOptions): boolean {
  return hdr !== undefined && options.hdr === 'keep' && obstacleTo(path, options) === undefined;
}

/** The footage's own, but for that of tone mapping where that is not so, or where it needs its reason. */
export function noticesFor(footage: Footage, path: string, options: ExportOptions): string[] {
  const obstacle = obstacleTo(path, options);
  return footage.notices.flatMap((notice) => {
    if (notice !== toneMappedNotice(footage.name) || options.hdr !== 'keep') return notice;
    if (keepsHdr(footage, path, options)) return [];
    return obstacle ? `${notice.slice(0, -1)}, as ${obstacle}.` : notice;
  });
}
