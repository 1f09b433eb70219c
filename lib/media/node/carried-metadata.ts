// What a source says of itself, and the files that it holds: carried where the container has a place for them, and otherwise named.
import { AV_CODEC_ID_MJPEG, AV_CODEC_ID_PNG, AVMEDIA_TYPE_ATTACHMENT } from 'node-av/constants';
import { Dictionary, type FormatContext, type Packet, type Stream } from 'node-av/lib';
import { check, newPacket } from './av';
import type { Container } from './containers';
import { Demuxer } from './demuxer';
import { taking, type Companions } from './footage';

/** All three containers hold these. The place of recording is not among them, as an export may be published. */
const TAGS = [
  'title',
  'artist',
  'album',
  'genre',
  'date',
  'creation_time',
  'copyright',
  'description',
  'comment',
];

export interface CarriedMetadata {
  readonly tags: Record<string, string>;
  /** To be written once the header is. The caller frees them. */
  readonly covers: Packet[];
}

function addTrack(muxer: FormatContext, input: Stream): Stream {
  const output = muxer.newStream(null);
  check(input.codecpar.copy(output.codecpar), 'add a track');
  output.codecpar.codecTag = 0;
  return output;
}

function attach(muxer: FormatContext, data: Buffer, filename: string, mimetype: string): void {
  const output = muxer.newStream(null);
  output.codecpar.codecType = AVMEDIA_TYPE_ATTACHMENT;
  output.codecpar.extradata = data;
  output.metadata = Dictionary.fromObject({ filename, mimetype });
}

/** node-av's own way to a stream's attached picture crashes. They also come as the file's first packets. */
async function coverPicturesIn(path: string): Promise<Map<number, Buffer>> {
  const demuxer = await Demuxer.open(path);
  const pictures = new Map<number, Buffer>();
  try {
    const covers = demuxer.covers();
    for await (const { streamIndex, data } of taking(covers.length, demuxer.packets(covers)))
      if (data) pictures.set(streamIndex, Buffer.from(data));
  } finally {
    await demuxer.close();
  }
  return pictures;
}

/** Returns false for one that the container has no place for. */
function addCover(
  muxer: FormatContext,
  input: Stream,
  data: Buffer | undefined,
  { muxer: kind }: Container,
  covers: Packet[],
): boolean {
  const { codecId } = input.codecpar;
  const type = codecId === AV_CODEC_ID_PNG ? 'png' : codecId === AV_CODEC_ID_MJPEG ? 'jpeg' : undefined;
  if (!type || !data || kind === 'mov') return false;
  if (kind === 'matroska') {
    attach(
      muxer,
      data,
      input.metadata?.get('filename') ?? `cover.${type.replace('jpeg', 'jpg')}`,
      `image/${type}`,
    );
    return true;
  }
  const output = addTrack(muxer, input);
  output.disposition = input.disposition;
  covers.push(
    Object.assign(newPacket(), { data, streamIndex: output.index, pts: 0n, dts: 0n, isKeyframe: true }),
  );
  return true;
}

/** Its tracks must be added last, as Matroska numbers its own by their places. */
export async function carryMetadata(
  demuxer: Demuxer,
  { path, timecode }: Companions,
  muxer: FormatContext,
  container: Container,
  onNotice?: (message: string) => void,
): Promise<CarriedMetadata> {
  const { name } = demuxer;
  const tags = Object.fromEntries(
    [...TAGS.map((tag) => [tag, demuxer.tag(tag)]), ['timecode', timecode]].filter(([, value]) => value),
  ) as Record<string, string>;
  const covers: Packet[] = [];
  const pictures = demuxer.covers().length > 0 ? await coverPicturesIn(path) : undefined;
  const lost = demuxer
    .covers()
    .filter((input) => !addCover(muxer, input, pictures?.get(input.index), container, covers));
  if (lost.length > 0)
    onNotice?.(`The cover art of ${name} was left out. An .mp4 or an .mkv can hold a JPEG or a PNG.`);
  const unattached: string[] = [];
  for (const { codecpar, metadata } of demuxer.attachments()) {
    const filename = metadata?.get('filename') ?? 'attachment';
    if (container.muxer !== 'matroska' || !codecpar.extradata) unattached.push(filename);
    else attach(muxer, codecpar.extradata, filename, metadata?.get('mimetype') ?? 'application/octet-stream');
  }
  if (unattached.length > 0)
    onNotice?.(
      `The fonts or other files attached to ${name} were left out, as only .mkv can hold them: ${unattached.join(', ')}.`,
    );
  if (demuxer.otherVideos().length > 0)
    onNotice?.(`${name} has more than one video track. Only the first was converted.`);
  return { tags, covers };
}
