// Subtitle tracks that are text.
import { avGetCodecName, type Stream } from 'node-av/lib';
import { InputError } from '../../errors';
import type { SubtitleTrack } from '../../project/api';
import { plural } from '../../words';
import { Demuxer } from './demuxer';
import { subtitleReaders } from './subtitles';

export interface Subtitle {
  /** In seconds from the footage's first frame. */
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function subtitleTrackOf(
  demuxer: Demuxer,
  number: number,
): { stream: Stream; read: (data: Buffer) => string } {
  const tracks = demuxer.subtitles();
  const stream = tracks.at(number - 1);
  if (!stream)
    throw new InputError(
      `${demuxer.name} has ${plural(tracks.length, 'subtitle track')}, so track ${number} cannot be drawn.`,
    );
  const codec = avGetCodecName(stream.codecpar.codecId) ?? '';
  const read = subtitleReaders[codec];
  if (read) return { stream, read };
  throw new InputError(
    `Subtitle track ${number} of ${demuxer.name} is pictures (${codec}), and only text can be drawn. Choose another track.`,
  );
}

export async function withDemuxer<Result>(
  path: string,
  use: (demuxer: Demuxer) => Result | Promise<Result>,
): Promise<Result> {
  const demuxer = await Demuxer.open(path);
  try {
    return await use(demuxer);
  } finally {
    await demuxer.close();
  }
}

export async function subtitlesIn(
  demuxer: Demuxer,
  number: number,
  startSeconds: number,
): Promise<Subtitle[]> {
  const { stream, read } = subtitleTrackOf(demuxer, number);
  const tick = stream.timeBase.toDouble();
  const subtitles: Subtitle[] = [];
  for await (const { pts, duration, data } of demuxer.packets([stream])) {
    const start = Number(pts) * tick - startSeconds;
    const text = data ? read(data).trim() : '';
    if (text) subtitles.push({ start, end: start + Number(duration) * tick, text });
  }
  return subtitles;
}

export interface TextTrack extends SubtitleTrack {
  /** As the file gives it, which is as a rule ISO 639-2. */
  readonly language?: string;
  /** Their times are the file's own. */
  readonly subtitles: readonly Subtitle[];
}

/** By its own name for itself, where that is known. */
function languageNamed(code: string): string {
  try {
    return new Intl.DisplayNames([code, 'en'], { type: 'language' }).of(code) ?? code;
  } catch {
    return code;
  }
}

function describeTracks(demuxer: Demuxer): Omit<TextTrack, 'subtitles'>[] {
  return demuxer.subtitles().flatMap(({ codecpar, metadata }, index) => {
    if (!subtitleReaders[avGetCodecName(codecpar.codecId) ?? '']) return [];
    const language = metadata?.get('language')?.replace(/^und$/, '') || undefined;
    const names = [metadata?.get('title'), language && languageNamed(language)];
    return { number: index + 1, name: names.filter(Boolean).join(', '), language };
  });
}

export function drawableSubtitlesIn(path: string): Promise<SubtitleTrack[]> {
  return withDemuxer(path, describeTracks);
}

/** `unread` has the numbers of the tracks that are pictures. */
export async function textTracksIn(path: string): Promise<{ tracks: TextTrack[]; unread: number[] }> {
  const [described, count] = await withDemuxer(
    path,
    (demuxer) => [describeTracks(demuxer), demuxer.subtitles().length] as const,
  );
  const tracks = [];
  for (const track of described)
    tracks.push({
      ...track,
      subtitles: await withDemuxer(path, (demuxer) => subtitlesIn(demuxer, track.number, 0)),
    });
  const numbers = Array.from({ length: count }, (_, index) => index + 1);
  return { tracks, unread: numbers.filter((number) => described.every((track) => track.number !== number)) };
}
