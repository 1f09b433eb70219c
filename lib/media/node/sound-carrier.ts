import { AV_NOPTS_VALUE } from 'node-av/constants';
import { avGetCodecName, type FormatContext, type IRational, type Packet, type Stream } from 'node-av/lib';
import { AacTranscoder } from './aac-transcoder';
import { check } from './av';
import { Demuxer } from './demuxer';
import type { SoundSource } from './footage';

interface Track {
  readonly input: Stream;
  readonly output: Stream;
  readonly transcoder?: AacTranscoder;
  lastDts?: bigint;
}

/** A part's sound starts this early, as decoders need a packet or two to settle. */
const LEAD_IN_SECONDS = 0.1;
/** One track may run this far ahead of another in a file. */
const INTERLEAVE_SECONDS = 5;

/** Carries every sound track of a source into a file being written, keeping pace with its picture. */
export class SoundCarrier {
  private readonly packets: AsyncGenerator<Packet, void>;
  private reachedSeconds = -Infinity;

  private constructor(
    private readonly source: SoundSource,
    private readonly demuxer: Demuxer,
    private readonly muxer: FormatContext,
    private readonly tracks: readonly Track[],
  ) {
    this.packets = demuxer.packets(tracks.map(({ input }) => input));
  }

  /** Adds the tracks to `muxer`. Those in `copyable` codecs pass untouched, and the rest become AAC. */
  static async open(
    source: SoundSource,
    muxer: FormatContext,
    copyable: readonly string[],
  ): Promise<SoundCarrier> {
    const demuxer = await Demuxer.open(source.path);
    const tracks: Track[] = [];
    try {
      for (const input of demuxer.sounds()) {
        const isCopied = copyable.includes(avGetCodecName(input.codecpar.codecId) ?? '');
        const transcoder = isCopied ? undefined : await AacTranscoder.open(input, demuxer.name);
        const output = muxer.newStream(null);
        check(
          transcoder ? output.codecpar.fromContext(transcoder.encoder) : input.codecpar.copy(output.codecpar),
          'add a sound track',
        );
        output.codecpar.codecTag = 0;
        output.timeBase = transcoder?.encoder.timeBase ?? input.timeBase;
        output.disposition = input.disposition;
        if (input.metadata) output.metadata = input.metadata;
        tracks.push({ input, output, transcoder });
      }
    } catch (error) {
      await demuxer.close();
      throw error;
    }
    return new SoundCarrier(source, demuxer, muxer, tracks);
  }

  /** Writes sound up to this time in the output. */
  async carryUntil(seconds: number): Promise<void> {
    while (this.reachedSeconds < seconds) {
      const { value: packet } = await this.packets.next();
      const track = packet && this.tracks.find(({ input }) => input.index === packet.streamIndex);
      if (!track) return;
      if (packet.pts !== AV_NOPTS_VALUE)
        this.reachedSeconds = Number(packet.pts) * track.input.timeBase.toDouble() - this.source.startSeconds;
      const { seconds: length } = this.source;
      if (length !== undefined && this.reachedSeconds > length + INTERLEAVE_SECONDS) return;
      if (length === undefined || (this.reachedSeconds > -LEAD_IN_SECONDS && this.reachedSeconds < length))
        await this.carry(track, packet);
    }
  }

  async finish(): Promise<void> {
    await this.carryUntil(Infinity);
    for (const track of this.tracks) await this.carry(track, null);
  }

  async close(): Promise<void> {
    await this.packets.return();
    for (const { transcoder } of this.tracks) transcoder?.close();
    await this.demuxer.close();
  }

  private async carry(track: Track, packet: Packet | null): Promise<void> {
    const { transcoder, input } = track;
    if (transcoder)
      for await (const coded of transcoder.transcode(packet))
        await this.write(track, coded, transcoder.encoder.timeBase);
    else if (packet) await this.write(track, packet, input.timeBase);
  }

  private async write(track: Track, packet: Packet, timeBase: IRational): Promise<void> {
    const hasTime = packet.pts !== AV_NOPTS_VALUE;
    if (hasTime) packet.pts -= BigInt(Math.round((this.source.startSeconds * timeBase.den) / timeBase.num));
    packet.rescaleTs(timeBase, track.output.timeBase);
    if (!hasTime) packet.pts = (track.lastDts ?? -packet.duration) + packet.duration;
    // Muxers refuse a timestamp that does not rise.
    if (track.lastDts !== undefined && packet.pts <= track.lastDts) packet.pts = track.lastDts + 1n;
    packet.dts = track.lastDts = packet.pts;
    packet.streamIndex = track.output.index;
    check(await this.muxer.interleavedWriteFrame(packet), 'write the sound');
  }
}
