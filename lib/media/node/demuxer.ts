import { basename } from 'node:path';
import {
  AV_DISPOSITION_ATTACHED_PIC,
  AVDISCARD_ALL,
  AVDISCARD_DEFAULT,
  AVMEDIA_TYPE_ATTACHMENT,
  AVMEDIA_TYPE_AUDIO,
  AVMEDIA_TYPE_SUBTITLE,
  AVSEEK_FLAG_BACKWARD,
  AVMEDIA_TYPE_VIDEO,
} from 'node-av/constants';
import { Dictionary, FormatContext, type Packet, type Stream } from 'node-av/lib';
import { InputError } from '../../errors';
import { fileUrl, newPacket } from './av';
import { readChapters, type Chapter } from './chapter-reader';
import { skipping } from './footage';
import { VideoSplicer } from './splices';
import { ticksPerFrame } from './video-timing';

/**
 * Containers that hold their own media. Left out are playlists and scripts, which open other files, and
 * the demuxers that would show any text file as a video. Sound formats are here to be refused by name.
 */
const CONTAINERS =
  'mov,matroska,avi,mpegts,mpeg,mpegvideo,mxf,flv,ogg,asf,dv,gif,apng,yuv4mpegpipe,h264,hevc,ivf,obu,m4v,nut,' +
  'bmp_pipe,dpx_pipe,ppm_pipe,pgm_pipe,wav,w64,aiff,caf,mp3,aac,flac,ac3,eac3';

/** A keyframe: its place among its track's packets, and its timestamps. */
export interface KeyPacket {
  readonly packet: number;
  readonly pts: number;
  readonly dts: number;
}

export class Demuxer {
  private constructor(
    private readonly context: FormatContext,
    private readonly path: string,
  ) {}

  get name(): string {
    return basename(this.path);
  }

  static async open(path: string): Promise<Demuxer> {
    const context = new FormatContext();
    const options = Dictionary.fromObject({ protocol_whitelist: 'file', format_whitelist: CONTAINERS });
    const demuxer = new Demuxer(context, path);
    if ((await context.openInput(fileUrl(path), null, options)) >= 0) {
      if ((await context.findStreamInfo(null)) >= 0) return demuxer;
      await demuxer.close();
    }
    throw new InputError(
      `${demuxer.name} is not a video or a picture that Relievo can read, or it is cut short. ` +
        'Use a file such as MP4, MOV, MKV, WebM, JPEG or PNG.',
    );
  }

  /** The main video track. Cover art does not count. */
  video(): Stream {
    const candidates = this.videos();
    if (candidates.length > 0) return candidates[0];
    const found = this.sounds().length > 0 ? ', only sound' : ', or is cut short';
    throw new InputError(`${this.name} has no video${found}. Choose a video, a photo or a folder of frames.`);
  }

  sounds(): Stream[] {
    return this.context.streams.filter(
      ({ codecpar }) => codecpar.codecType === AVMEDIA_TYPE_AUDIO && codecpar.sampleRate > 0,
    );
  }

  subtitles(): Stream[] {
    return this.context.streams.filter(({ codecpar }) => codecpar.codecType === AVMEDIA_TYPE_SUBTITLE);
  }

  /** Video tracks after the main one. */
  otherVideos(): Stream[] {
    return this.videos().slice(1);
  }

  covers(): Stream[] {
    return this.context.streams.filter((stream) => stream.hasDisposition(AV_DISPOSITION_ATTACHED_PIC));
  }

  /** Fonts, as a rule. */
  attachments(): Stream[] {
    return this.context.streams.filter(({ codecpar }) => codecpar.codecType === AVMEDIA_TYPE_ATTACHMENT);
  }

  tag(name: string): string | undefined {
    return this.context.metadata?.get(name) ?? undefined;
  }

  /** That of the first frame. */
  timecode(): string | undefined {
    return (
      this.tag('timecode') ??
      this.context.streams.flatMap(({ metadata }) => metadata?.get('timecode') ?? []).at(0)
    );
  }

  /** For the kinds of file that can be joined by putting one after another. */
  videoSplicer(): VideoSplicer | undefined {
    if (!['mpegts', 'mpeg'].includes(this.context.iformat?.name ?? '') || this.videos().length === 0)
      return undefined;
    return new VideoSplicer(this.video().timeBase.toDouble(), ticksPerFrame(this.video()));
  }

  chapters(): Promise<Chapter[]> {
    return readChapters(this.context);
  }

  /** The video's packets from a keyframe on. Where a seek does not find that very packet, it reads from the start. */
  async *videoFrom(key?: KeyPacket): AsyncGenerator<Packet, void> {
    const stream = this.video();
    if (!key?.packet) return yield* this.packets([stream]);
    let isFound = false;
    if (
      (await this.context.seekFrame(
        stream.index,
        BigInt(Math.min(key.pts, key.dts)),
        AVSEEK_FLAG_BACKWARD,
      )) >= 0
    ) {
      for await (const packet of this.packets([stream])) {
        isFound ||= packet.isKeyframe && Number(packet.pts) === key.pts;
        if (isFound) yield packet;
        else if (packet.isKeyframe && packet.pts > key.pts) break;
      }
    }
    if (isFound) return;
    const again = await Demuxer.open(this.path);
    try {
      yield* skipping(key.packet, again.packets([again.video()]));
    } finally {
      await again.close();
    }
  }

  /** The packets of some tracks, in file order. Each is valid until the next is asked for. */
  async *packets(streams: readonly Stream[]): AsyncGenerator<Packet, void> {
    const wanted = new Set(streams.map(({ index }) => index));
    for (const stream of this.context.streams)
      stream.discard = wanted.has(stream.index) ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
    const packet = newPacket();
    try {
      while ((await this.context.readFrame(packet)) >= 0) {
        if (wanted.has(packet.streamIndex)) yield packet;
        packet.unref();
      }
    } finally {
      packet.free();
    }
  }

  close(): Promise<void> {
    return this.context.closeInput();
  }

  private videos(): Stream[] {
    return this.context.streams.filter(
      (stream) =>
        stream.codecpar.codecType === AVMEDIA_TYPE_VIDEO &&
        !stream.hasDisposition(AV_DISPOSITION_ATTACHED_PIC),
    );
  }
}
