import { AV_PKT_FLAG_KEY, AVFMT_FLAG_AUTO_BSF } from 'node-av/constants';
import { Dictionary, FormatContext, Rational, type Stream } from 'node-av/lib';
import type { Packing, Projection } from '../../stereo/layout';
import { asBuffer, check, fileUrl, newPacket } from './av';
import { commentFor, writeChapters } from './chapter-writer';
import type { Container } from './containers';
import type { Companions } from './footage';
import { tagHdrTrack } from './hdr';
import { clearDisplaySize } from './matroska-display';
import type { VideoSettings } from './video-codecs';
import { VideoEncoder, type EncoderFrames, type VideoPacket } from './video-encoder';
import { TrackCarrier } from './track-carrier';
import { tagProjection, tagTrack, withFramePacking } from './stereo-tags';

export interface Movie {
  readonly container: Container;
  readonly images: EncoderFrames;
  readonly encoding: VideoSettings;
  readonly companions?: Companions;
  /** Hears of what the container has no room for. */
  readonly onNotice?: (message: string) => void;
  /** Tells players, in the pictures and in the container. */
  readonly packing?: Packing;
  readonly projection?: Projection;
  /** Each eye has half of a frame that has the shape of one. */
  readonly isSqueezed?: boolean;
  /** Changes the coded packets on their way to the file. */
  readonly rewrite?: (packets: AsyncIterable<VideoPacket>) => AsyncIterable<VideoPacket>;
}

/** Writes packets that were coded with the settings of `encoder`, which is open by the time the first comes. */
export async function muxMovie(
  path: string,
  {
    container,
    encoding,
    companions,
    packing,
    projection,
    isSqueezed,
    onNotice,
  }: Omit<Movie, 'images' | 'rewrite'>,
  packets: AsyncIterable<VideoPacket>,
  encoder: VideoEncoder,
): Promise<void> {
  const { timeBase, codec = 'h264' } = encoding;
  const muxer = new FormatContext();
  const packet = newPacket();
  const clearsDisplaySize = container.muxer === 'matroska' && packing !== undefined && isSqueezed === true;
  let carrier: TrackCarrier | undefined;
  let video: Stream | undefined;
  let end = 0;

  async function start(extradata?: Uint8Array): Promise<Stream> {
    check(muxer.allocOutputContext2(null, container.muxer, fileUrl(path)), 'start the file');
    muxer.setFlags(AVFMT_FLAG_AUTO_BSF);
    const stream = muxer.newStream(null);
    check(stream.codecpar.fromContext(encoder.context), 'add the video track');
    if (extradata) stream.codecpar.extradata = asBuffer(extradata);
    stream.timeBase = Rational.fromObject(timeBase);
    stream.avgFrameRate = Rational.fromObject(encoding.frameRate);
    // Apple's players refuse HEVC under FFmpeg's usual tag.
    if (codec === 'hevc' && container.muxer !== 'matroska') stream.codecpar.codecTag = 'hvc1';
    if (packing) tagTrack(muxer, stream, container.muxer, packing);
    if (projection) tagProjection(muxer, stream, projection);
    if (encoding.hdr) tagHdrTrack(stream.codecpar, encoding.hdr);
    if (companions) carrier = await TrackCarrier.open(companions, muxer, container, onNotice);
    const tags = { ...carrier?.metadata.tags };
    if (carrier?.chapters.length) {
      if (tags.comment)
        onNotice?.("The source's comment was left out, as chapters take its place in the file.");
      tags.comment = commentFor(carrier.chapters, container.muxer);
    }
    muxer.metadata = Dictionary.fromObject(tags);
    check(await muxer.openOutput(), 'create the file');
    // Changing the finished file would spoil Matroska's checksums.
    const isChangedLater = clearsDisplaySize || Boolean(carrier?.chapters.length);
    const options = { movflags: '+faststart', write_crc32: isChangedLater ? '0' : '1' };
    check(await muxer.writeHeader(Dictionary.fromObject(options)), 'write the file');
    for (const cover of carrier?.metadata.covers ?? [])
      check(await muxer.writeFrame(cover), 'write the cover art');
    return stream;
  }

  try {
    for await (const { data, pts, dts, duration, isKey, extradata } of packets) {
      video ??= await start(extradata);
      end = Math.max(end, pts + duration);
      await carrier?.carryUntil((dts * timeBase.num) / timeBase.den);
      packet.data = asBuffer(packing && isKey ? withFramePacking(data, codec, packing) : data);
      packet.pts = BigInt(pts);
      packet.dts = BigInt(dts);
      packet.duration = BigInt(duration);
      packet.streamIndex = video.index;
      if (isKey) packet.setFlags(AV_PKT_FLAG_KEY);
      packet.rescaleTs(timeBase, video.timeBase);
      check(await muxer.interleavedWriteFrame(packet), 'write the picture');
      packet.unref();
    }
    if (!video) throw new Error('There were no frames to write.');
    for (const notice of (await carrier?.finish((end * timeBase.num) / timeBase.den)) ?? [])
      onNotice?.(notice);
    check(await muxer.writeTrailer(), 'finish the file');
  } finally {
    await carrier?.close();
    if (muxer.pb) await muxer.closeOutput();
    muxer.freeContext();
    packet.free();
  }
  if (clearsDisplaySize) await clearDisplaySize(path);
  if (carrier?.chapters.length) await writeChapters(path, container.muxer, carrier.chapters);
}

export async function writeMovie(path: string, { images, rewrite, ...movie }: Movie): Promise<void> {
  const encoder = new VideoEncoder(movie.encoding);
  const coded = encoder.encode(images);
  await muxMovie(path, movie, rewrite?.(coded) ?? coded, encoder).finally(() => encoder.close());
}
