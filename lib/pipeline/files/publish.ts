// A cue stream as a folder for any static web host.
import { copyFile, readdir, readFile, writeFile } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { avGetCodecName } from 'node-av/lib';
import { ZipFile } from 'yazl';
import { cueMethods } from '../../codec/contours';
import { InputError } from '../../errors';
import { textTracksIn, withDemuxer, type TextTrack } from '../../media/node/text-tracks';
import { packageRoot } from '../../media/node/package-root';
import { encodeThumbnail } from '../../media/node/picture-files';
import { openVideo } from '../../media/node/video-footage';
import { refuseToOverwrite, writeWholeFile } from '../../media/node/whole-output';
import type { JobContext } from '../job-context';
import { inspect } from './inspect';
import { posterOf } from './poster';
import { isPublishedPage, pageOf, PLAYER_FOLDER, webVttOf } from './published-page';

/** A file of the folder: a copy of one on disk, or else these bytes. */
type SiteFile = { readonly name: string } & ({ readonly path: string } | { readonly bytes: Uint8Array });

export interface Publication {
  readonly title: string;
  /** What it opens in. */
  readonly layout?: string;
}

const POSTER_SIDE = 1280;
const BROWSER_SOUND = ['aac', 'mp3', 'opus', 'flac'];

/** What will keep some viewers from seeing or hearing all of it. */
async function doubtsOf(path: string, methods: readonly string[]): Promise<string[]> {
  const sounds = await withDemuxer(path, (demuxer) =>
    demuxer.sounds().map(({ codecpar }) => avGetCodecName(codecpar.codecId) ?? ''),
  );
  return [
    methods.some((name) => cueMethods.named(name).readsPicture) &&
      'Its outlines are coded in a way that plays flat in Firefox and Safari. Export it with outlines for any browser.',
    !/^\.(mp4|m4v)$/i.test(extname(path)) && 'Some browsers play the sound only of an MP4. Export it as one.',
    sounds.length > 0 &&
      !BROWSER_SOUND.includes(sounds[0]) &&
      `Its sound is ${sounds[0]}, which most browsers cannot play.`,
    sounds.length > 1 && 'Browsers play only its first sound track.',
  ].filter((doubt) => doubt !== false);
}

/** The page comes last, so that it is never there without its files. */
async function siteOf(path: string, publication: Publication, { onNotice }: JobContext): Promise<SiteFile[]> {
  const { kind, methods, warnings } = await inspect(path);
  if (kind !== 'cue stream')
    throw new InputError(
      `${basename(path)} has no depth cues, so the player could only show it flat. Export or convert it as a cue stream first.`,
    );
  const footage = await openVideo(path);
  const { tracks, unread } = await textTracksIn(path);
  for (const notice of [
    ...warnings,
    ...(await doubtsOf(path, methods)),
    ...unread.map((number) => `Subtitle track ${number} is pictures, which the player cannot show.`),
  ])
    onNotice?.(notice);
  const poster = await posterOf(footage, { frameCount: footage.frameCount, cuts: [], transitions: [] });
  const player = join(packageRoot(), 'dist', PLAYER_FOLDER);
  const playerFiles = await readdir(player);
  // No name comes from the user, so none needs escaping on any host.
  const film = /^\.(mov|mkv)$/i.test(extname(path)) ? `film${extname(path).toLowerCase()}` : 'film.mp4';
  const subtitles = tracks.map((track): TextTrack & { file: string } => ({
    ...track,
    file: `subtitles-${track.number}.vtt`,
  }));
  return [
    { name: film, path },
    ...playerFiles.map((name) => ({ name: `${PLAYER_FOLDER}/${name}`, path: join(player, name) })),
    ...(poster ? [{ name: 'poster.jpg', bytes: await encodeThumbnail(poster, POSTER_SIDE) }] : []),
    ...subtitles.map(({ file, subtitles: all }) => ({ name: file, bytes: Buffer.from(webVttOf(all)) })),
    {
      name: 'index.html',
      bytes: Buffer.from(pageOf({ ...publication, film, poster: poster && 'poster.jpg', subtitles })),
    },
  ];
}

/** Other files in the folder are left alone, and so is a page that Relievo did not write. Returns the names of the files. */
export async function publish(
  path: string,
  folder: string,
  publication: Publication,
  context: JobContext,
): Promise<string[]> {
  const page = join(folder, 'index.html');
  const old = await readFile(page, 'utf8').catch(() => undefined);
  if (old !== undefined && !isPublishedPage(old))
    throw new InputError(`${page} is a page of your own, and would be replaced. Choose another folder.`);
  const files = await siteOf(path, publication, context);
  for (const { name } of files) await refuseToOverwrite(join(folder, name), [path]);
  for (const file of files) {
    context.signal?.throwIfAborted();
    await writeWholeFile(join(folder, file.name), (scratch) =>
      'path' in file ? copyFile(file.path, scratch) : writeFile(scratch, file.bytes),
    );
  }
  return files.map(({ name }) => name);
}

/** The same folder as a zip, which is made as it is read. */
export async function publishedZip(path: string, publication: Publication): Promise<Readable> {
  const files = await siteOf(path, publication, {});
  const zip = new ZipFile();
  const content = zip.outputStream as Readable;
  zip.on('error', (error: Error) => content.destroy(error));
  for (const file of files) {
    if ('path' in file) zip.addFile(file.path, file.name, { compress: false });
    else zip.addBuffer(Buffer.from(file.bytes), file.name);
  }
  zip.end();
  return content;
}
