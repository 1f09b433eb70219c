import { AV_NOPTS_VALUE } from 'node-av/constants';
import {
  avGetCodecName,
  type CodecParameters,
  type FormatContext,
  type IRational,
  type Packet,
  type Stream,
} from 'node-av/lib';
import { clamp } from '../../image/geometry';
import { AacTranscoder } from './aac-transcoder';
import { check } from './av';
import { carryMetadata, type CarriedMetadata } from './carried-metadata';
import type { Chapter } from './chapter-reader';
import { MOST_CHAPTERS } from './chapter-writer';
import { containers, type Container } from './containers';
import { Demuxer } from './demuxer';
import type { Companions } from './footage';
import { FrameIndex } from './frame-index';
import { TrackSplicer } from './splices';
import { describeSubtitles, subtitlePacket, subtitleReaders } from './subtitles';
import { TrackClock } from './track-clock';

interface Track {
  readonly input: Stream;
  readonly output: Stream;
  readonly transcoder?: AacTranscoder;
  /** Of a subtitle track. A packet that it makes nothing of is dropped. */
  readonly rewrite?: (data: Buffer) => Buffer | undefined;
  readonly splicer: TrackSplicer;
  readonly clock: TrackClock;
}

/** A part's sound starts this early, as decoders need a packet or two to settle. */
const LEAD_IN_SECONDS = 0.1;
/** One track may run this far ahead of another in a file. */
const INTERLEAVE_SECONDS = 5;

/** Sound that is this much shorter than the picture, or less, is nothing unusual. */
const SHORTFALL_SECONDS = 0.25;

const codecOf = ({ codecpar }: Stream): string => avGetCodecName(codecpar.codecId) ?? '';

function chaptersWithin(
  chapters: readonly Chapter[],
  { startSeconds, seconds = Infinity }: Companions,
): Chapter[] {
  const within = (time: number): number => clamp(time - startSeconds, 0, seconds);
  return chapters
    .filter(
      ({ start, end }) => start - startSeconds < seconds && (end > startSeconds || start >= startSeconds),
    )
    .map(({ start, end, title }) => ({ start: within(start), end: within(end), title }));
}

function transcodingNotice(subject: string, input: Stream, { encoder }: AacTranscoder): string {
  const { channels } = input.codecpar;
  const mixed =
    encoder.channelLayout.nbChannels < channels ? `, and mixed down from ${channels} channels to stereo` : '';
  const advice = containers['.mkv']?.copyable.includes(codecOf(input))
    ? ' An .mkv would keep it as it is.'
    : '';
  return `${subject} (${codecOf(input)}) was re-encoded as AAC${mixed}, as this kind of file cannot hold it.${advice}`;
}

/** Carries every sound and subtitle track of a source into a file being written, keeping pace with its picture. */
export class TrackCarrier {
  private readonly packets: AsyncGenerator<Packet, void>;
  private reachedSeconds = -Infinity;

  private constructor(
    private readonly source: Companions,
    private readonly demuxer: Demuxer,
    private readonly muxer: FormatContext,
    private readonly tracks: readonly Track[],
    /** At their times in the output. */
    readonly chapters: readonly Chapter[],
    readonly metadata: CarriedMetadata = { tags: {}, covers: [] },
  ) {
    this.packets = demuxer.packets(tracks.map(({ input }) => input));
  }

  /** Adds the tracks to `muxer`. Those that the container can hold pass untouched. Other sound becomes AAC, and other subtitles plain text. */
  static async open(
    source: Companions,
    muxer: FormatContext,
    container: Container,
    onNotice?: (message: string) => void,
  ): Promise<TrackCarrier> {
    const { copyable, textCodec } = container;
    const demuxer = await Demuxer.open(source.path);
    const splices = demuxer.videoSplicer() ? (await FrameIndex.of(source.path)).splices : [];
    const tracks: Track[] = [];
    function add(
      input: Stream,
      how: Pick<Track, 'transcoder' | 'rewrite'>,
      describe?: (parameters: CodecParameters) => void,
    ): void {
      const output = muxer.newStream(null);
      if (describe) describe(output.codecpar);
      else check(input.codecpar.copy(output.codecpar), 'add a track');
      output.codecpar.codecTag = 0;
      output.timeBase = how.transcoder?.encoder.timeBase ?? input.timeBase;
      output.disposition = input.disposition;
      if (input.metadata) output.metadata = input.metadata;
      const splicer = new TrackSplicer(splices, input.timeBase.toDouble(), !how.rewrite);
      const clock = new TrackClock({
        mayRepeat: container.muxer === 'matroska',
        dropsOverlaps: splices.length > 0 && !how.rewrite,
        isContinuous: !how.rewrite,
      });
      tracks.push({ input, output, splicer, clock, ...how });
    }
    try {
      for (const [at, input] of demuxer.sounds().entries()) {
        const transcoder = copyable.includes(codecOf(input))
          ? undefined
          : await AacTranscoder.open(input, demuxer.name);
        if (transcoder)
          onNotice?.(transcodingNotice(`Sound track ${at + 1} of ${demuxer.name}`, input, transcoder));
        add(
          input,
          { transcoder },
          transcoder &&
            ((parameters) => check(parameters.fromContext(transcoder.encoder), 'add a sound track')),
        );
      }
      if (!textCodec) return new TrackCarrier(source, demuxer, muxer, tracks, []);
      for (const [at, input] of demuxer.subtitles().entries()) {
        if (at + 1 === source.drawnSubtitles) continue;
        const codec = codecOf(input);
        const subject = `Subtitle track ${at + 1} of ${demuxer.name}`;
        const read = subtitleReaders[codec];
        // MP4 ends each subtitle with an empty one, which its muxer writes anew.
        if (copyable.includes(codec))
          add(input, { rewrite: (data) => (read?.(data) === '' ? undefined : data) });
        else if (read) {
          const rewrite = (data: Buffer): Buffer | undefined =>
            read(data) ? subtitlePacket(read(data), textCodec) : undefined;
          add(input, { rewrite }, (parameters) => describeSubtitles(parameters, textCodec));
          if (codec === 'ass') onNotice?.(`${subject} lost its styling, which only .mkv can hold.`);
        } else
          onNotice?.(
            `${subject} (${codec}) was left out, as this kind of file cannot hold it.${textCodec === 'subrip' ? '' : ' An .mkv may.'}`,
          );
      }
      const chapters = chaptersWithin(await demuxer.chapters(), source);
      if (chapters.length > MOST_CHAPTERS)
        onNotice?.(`Chapters after the first ${MOST_CHAPTERS} were left out.`);
      const metadata = await carryMetadata(demuxer, source, muxer, container, onNotice);
      return new TrackCarrier(source, demuxer, muxer, tracks, chapters.slice(0, MOST_CHAPTERS), metadata);
    } catch (error) {
      await demuxer.close();
      throw error;
    }
  }

  /** Writes them up to this time in the output. */
  async carryUntil(seconds: number): Promise<void> {
    while (this.tracks.length > 0 && this.reachedSeconds < seconds) {
      const { value: packet } = await this.packets.next();
      const track = packet && this.tracks.find(({ input }) => input.index === packet.streamIndex);
      if (!track) return;
      track.splicer.move(packet);
      if (packet.pts !== AV_NOPTS_VALUE)
        this.reachedSeconds = Number(packet.pts) * track.input.timeBase.toDouble() - this.source.startSeconds;
      const { seconds: length } = this.source;
      if (length !== undefined && this.reachedSeconds > length + INTERLEAVE_SECONDS) return;
      if (track.rewrite) await this.carrySubtitle(track, packet);
      else if (
        length === undefined ||
        (this.reachedSeconds > -LEAD_IN_SECONDS && this.reachedSeconds < length)
      )
        await this.carry(track, packet);
    }
  }

  /** Returns what there is to say of sound that does not last for the picture's `seconds`. */
  async finish(seconds: number): Promise<string[]> {
    await this.carryUntil(Infinity);
    for (const track of this.tracks) await this.carry(track, null);
    const sounds = this.tracks.filter(({ rewrite }) => !rewrite);
    return sounds.flatMap((track, at) => {
      const subject = `Sound track ${at + 1} of ${this.demuxer.name}`;
      const heard = track.clock.seconds(track.output.timeBase.toDouble());
      if (heard === undefined)
        return `${subject} has nothing that can be read for these frames, so it is empty.`;
      if (heard > seconds - SHORTFALL_SECONDS) return [];
      return `${subject} has only ${heard.toFixed(2)} s of sound for ${seconds.toFixed(2)} s of picture.`;
    });
  }

  async close(): Promise<void> {
    await this.packets.return();
    for (const cover of this.metadata.covers) cover.free();
    for (const { transcoder } of this.tracks) transcoder?.close();
    await this.demuxer.close();
  }

  /** One that is on show at an end of the output is cut to fit. */
  private async carrySubtitle(track: Track, packet: Packet): Promise<void> {
    const { startSeconds, seconds = Infinity } = this.source;
    const tick = track.input.timeBase.toDouble();
    const start = Math.max(Number(packet.pts), Math.ceil(startSeconds / tick));
    const end = Math.min(Number(packet.pts + packet.duration), Math.floor((startSeconds + seconds) / tick));
    const data = packet.data && track.rewrite?.(packet.data);
    // Pictures of text may have no length, and last until the next.
    if (!data || end - start < (packet.duration > 0n ? 1 : 0)) return;
    Object.assign(packet, { data, pts: BigInt(start), duration: BigInt(end - start), isKeyframe: true });
    await this.write(track, packet, track.input.timeBase);
  }

  private async carry(track: Track, packet: Packet | null): Promise<void> {
    const { transcoder, input } = track;
    if (transcoder)
      for await (const coded of transcoder.transcode(packet))
        await this.write(track, coded, transcoder.encoder.timeBase);
    else if (packet) await this.write(track, packet, input.timeBase);
  }

  private async write(track: Track, packet: Packet, timeBase: IRational): Promise<void> {
    if (packet.pts !== AV_NOPTS_VALUE)
      packet.pts -= BigInt(Math.round((this.source.startSeconds * timeBase.den) / timeBase.num));
    packet.rescaleTs(timeBase, track.output.timeBase);
    if (!track.clock.stamp(packet, track.output.timeBase.toDouble())) return;
    packet.streamIndex = track.output.index;
    check(await this.muxer.interleavedWriteFrame(packet), 'write the sound or subtitles');
  }
}
