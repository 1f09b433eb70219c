import { AV_PKT_FLAG_KEY, AVFMT_FLAG_AUTO_BSF } from 'node-av/constants';
import { Dictionary, FormatContext, Rational, type Stream } from 'node-av/lib';
import type { Packing } from '../../stereo/layout';
import { asBuffer, check, fileUrl, newPacket } from './av';
import type { SoundSource, Timed, YuvImage } from './footage';
import { VideoEncoder, type VideoSettings, type VideoPacket } from './video-encoder';
import { SoundCarrier } from './sound-carrier';
import { tagTrack, withFramePacking } from './stereo-tags';

export interface Container {
  readonly muxer: string;
  /** Sound codecs that go in as they are. */
  readonly copyable: readonly string[];
}

export const MP4: Container = {
  muxer: 'mp4',
  copyable: ['aac', 'mp3', 'ac3', 'eac3', 'alac', 'opus', 'flac'],
};

/** By file extension. */
export const containers: Readonly<Record<string, Container | undefined>> = {
  '.mp4': MP4,
  '.m4v': MP4,
  '.mov': {
    muxer: 'mov',
    copyable: ['aac', 'mp3', 'ac3', 'eac3', 'alac', 'pcm_s16le', 'pcm_s24le', 'pcm_s16be', 'pcm_s24be'],
  },
  '.mkv': { muxer: 'matroska', copyable: [...MP4.copyable, 'vorbis', 'dts', 'pcm_s16le', 'pcm_s24le'] },
};

/** An MP4 whose sound every browser can play. */
export const BROWSER_MP4: Container = { muxer: 'mp4', copyable: ['aac', 'mp3'] };

export interface Movie {
  readonly container: Container;
  readonly images: AsyncIterable<Timed<YuvImage>> | Iterable<Timed<YuvImage>>;
  readonly encoding: VideoSettings;
  readonly sound?: SoundSource;
  /** Tells players, in the pictures and in the container. */
  readonly packing?: Packing;
  /** Changes the coded packets on their way to the file. */
  readonly rewrite?: (packets: AsyncIterable<VideoPacket>) => AsyncIterable<VideoPacket>;
}

export async function writeMovie(
  path: string,
  { container, images, encoding, sound, packing, rewrite }: Movie,
): Promise<void> {
  const { timeBase, codec = 'h264' } = encoding;
  const encoder = new VideoEncoder(encoding);
  const muxer = new FormatContext();
  const packet = newPacket();
  let carrier: SoundCarrier | undefined;
  let video: Stream | undefined;

  async function start(): Promise<Stream> {
    check(muxer.allocOutputContext2(null, container.muxer, fileUrl(path)), 'start the file');
    muxer.setFlags(AVFMT_FLAG_AUTO_BSF);
    const stream = muxer.newStream(null);
    check(stream.codecpar.fromContext(encoder.context), 'add the video track');
    stream.timeBase = Rational.fromObject(timeBase);
    stream.avgFrameRate = Rational.fromObject(encoding.frameRate);
    // Apple's players refuse HEVC under FFmpeg's usual tag.
    if (codec === 'hevc' && container.muxer !== 'matroska') stream.codecpar.codecTag = 'hvc1';
    if (packing) tagTrack(muxer, stream, container.muxer, packing);
    if (sound) carrier = await SoundCarrier.open(sound, muxer, container.copyable);
    check(await muxer.openOutput(), 'create the file');
    check(await muxer.writeHeader(Dictionary.fromObject({ movflags: '+faststart' })), 'write the file');
    return stream;
  }

  try {
    const coded = encoder.encode(images);
    for await (const { data, pts, dts, duration, isKey } of rewrite?.(coded) ?? coded) {
      video ??= await start();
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
    await carrier?.finish();
    check(await muxer.writeTrailer(), 'finish the file');
  } finally {
    await carrier?.close();
    if (muxer.pb) await muxer.closeOutput();
    muxer.freeContext();
    packet.free();
    encoder.close();
  }
}
