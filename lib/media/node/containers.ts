import type { TextCodec } from './subtitles';

export interface Container {
  readonly muxer: string;
  /** Sound and subtitle codecs that go in as they are. */
  readonly copyable: readonly string[];
  /** What other text subtitles become. Without it, the file gets no subtitles, chapters or metadata. */
  readonly textCodec?: TextCodec;
}

const SOUND = ['aac', 'mp3', 'ac3', 'eac3', 'alac'];
const PCM = ['pcm_s16le', 'pcm_s24le', 'pcm_s32le', 'pcm_f32le', 'pcm_s16be', 'pcm_s24be'];
const MATROSKA_SOUND = ['opus', 'flac', 'vorbis', 'dts', 'truehd', 'mlp', 'mp2', 'wavpack', 'tta'];
const MATROSKA_SUBTITLES = ['subrip', 'ass', 'webvtt', 'dvd_subtitle', 'dvb_subtitle', 'hdmv_pgs_subtitle'];

export const MP4: Container = {
  muxer: 'mp4',
  copyable: [...SOUND, 'opus', 'flac', 'mov_text'],
  textCodec: 'mov_text',
};

/** By file extension. */
export const containers: Readonly<Record<string, Container | undefined>> = {
  '.mp4': MP4,
  '.m4v': MP4,
  '.mov': {
    muxer: 'mov',
    copyable: [...SOUND, ...PCM, 'mov_text'],
    textCodec: 'mov_text',
  },
  '.mkv': {
    muxer: 'matroska',
    copyable: [...SOUND, ...PCM, ...MATROSKA_SOUND, ...MATROSKA_SUBTITLES],
    textCodec: 'subrip',
  },
};

/** An MP4 whose sound every browser can play. */
export const BROWSER_MP4: Container = { muxer: 'mp4', copyable: ['aac', 'mp3'] };
