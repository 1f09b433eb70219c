import {
  AV_CODEC_FLAG_GLOBAL_HEADER,
  AV_CODEC_ID_AAC,
  AV_CODEC_ID_TRUEHD,
  AV_SAMPLE_FMT_FLTP,
} from 'node-av/constants';
import {
  avChannelLayoutDefault,
  avChannelLayoutDescribe,
  avRescaleQ,
  Codec,
  CodecContext,
  Rational,
  type Frame,
  type Packet,
  type Stream,
} from 'node-av/lib';
import { check, newPacket } from './av';
import { Decoder } from './decoder';
import { FilterChain } from './filter-chain';
import { trueHdMender } from './truehd';

const BITS_A_SECOND_A_CHANNEL = 96_000;
/** Channel counts whose usual layout AAC can name. Others are mixed down to stereo. */
const AAC_CHANNELS = [1, 2, 4, 5, 6, 8];

/** For sound that MP4 cannot hold as it is, such as Vorbis and PCM. */
export class AacTranscoder {
  private readonly packet = newPacket();
  private readonly mendTrueHd = trueHdMender();

  private constructor(
    private readonly input: Stream,
    private readonly decoder: Decoder,
    private readonly chain: FilterChain,
    readonly encoder: CodecContext,
  ) {}

  static async open(input: Stream, fileName: string): Promise<AacTranscoder> {
    const decoder = await Decoder.open(input, fileName);
    const codec = Codec.findEncoder(AV_CODEC_ID_AAC);
    const { sampleRate, channels } = input.codecpar;
    const rate = sampleRate === 44100 ? sampleRate : 48000;
    const layout = avChannelLayoutDefault(AAC_CHANNELS.includes(channels) ? channels : 2);
    const encoder = new CodecContext();
    encoder.allocContext3(codec);
    encoder.sampleRate = rate;
    encoder.sampleFormat = AV_SAMPLE_FMT_FLTP;
    encoder.channelLayout = layout;
    encoder.bitRate = BigInt(BITS_A_SECOND_A_CHANNEL * layout.nbChannels);
    encoder.timeBase = new Rational(1, rate);
    encoder.setFlags(AV_CODEC_FLAG_GLOBAL_HEADER);
    check(await encoder.open2(codec, null), 'start encoding sound');
    const filters = [
      // Fills gaps with silence, so that the sound stays with the picture.
      `aresample=${rate}:async=1`,
      `aformat=sample_fmts=fltp:channel_layouts=${avChannelLayoutDescribe(layout)}`,
      `asetnsamples=n=${encoder.frameSize}`,
    ];
    return new AacTranscoder(input, decoder, new FilterChain(() => filters, encoder.timeBase), encoder);
  }

  /** The AAC packets that a packet completes, or with null, all that are left. */
  async *transcode(packet: Packet | null): AsyncGenerator<Packet, void> {
    const { codecId, channels } = this.input.codecpar;
    const unit = codecId === AV_CODEC_ID_TRUEHD && channels > 2 ? packet?.data : undefined;
    if (packet && unit) {
      // Setting a packet's data clears its times.
      const { pts, dts, duration } = packet;
      Object.assign(packet, { data: this.mendTrueHd(unit), pts, dts, duration });
    }
    for await (const decoded of this.decoder.decode(packet)) {
      decoded.pts = avRescaleQ(decoded.bestEffortTimestamp, this.input.timeBase, this.encoder.timeBase);
      for await (const frame of this.chain.filter(decoded)) yield* this.encode(frame);
    }
    if (packet) return;
    for await (const frame of this.chain.filter(null)) yield* this.encode(frame);
    yield* this.encode(null);
  }

  close(): void {
    this.decoder.close();
    this.chain.close();
    this.encoder.freeContext();
    this.packet.free();
  }

  private async *encode(frame: Frame | null): AsyncGenerator<Packet, void> {
    check(await this.encoder.sendFrame(frame), 'encode sound');
    while ((await this.encoder.receivePacket(this.packet)) >= 0) {
      yield this.packet;
      this.packet.unref();
    }
  }
}
