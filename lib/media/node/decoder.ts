import {
  AV_CODEC_ID_VP8,
  AV_CODEC_ID_VP9,
  FF_DECODER_LIBVPX_VP8,
  FF_DECODER_LIBVPX_VP9,
  type AVCodecID,
} from 'node-av/constants';
import { avGetCodecName, Codec, CodecContext, type Frame, type Packet, type Stream } from 'node-av/lib';
import { InputError } from '../../errors';
import { asBuffer, check, newFrame } from './av';

/** WebM keeps alpha beside the picture, where FFmpeg's own decoders do not look. */
function alphaDecoderFor({ codecpar, metadata }: Stream): Codec | null {
  if (metadata?.get('alpha_mode') !== '1') return null;
  if (codecpar.codecId === AV_CODEC_ID_VP8) return Codec.findDecoderByName(FF_DECODER_LIBVPX_VP8);
  return codecpar.codecId === AV_CODEC_ID_VP9 ? Codec.findDecoderByName(FF_DECODER_LIBVPX_VP9) : null;
}

export class Decoder {
  private readonly frame = newFrame();

  private constructor(private readonly context: CodecContext) {}

  static async open(stream: Stream, fileName: string): Promise<Decoder> {
    const { codecpar, timeBase } = stream;
    const codec = alphaDecoderFor(stream) ?? Codec.findDecoder(codecpar.codecId);
    if (!codec) {
      throw new InputError(
        `${fileName} has a track coded as ${avGetCodecName(codecpar.codecId)}, which Relievo cannot decode. Convert it to H.264 and AAC.`,
      );
    }
    const context = new CodecContext();
    context.allocContext3(codec);
    check(context.parametersToContext(codecpar), `read ${fileName}`);
    context.pktTimebase = timeBase;
    context.threadCount = 0;
    check(await context.open2(codec, null), `start decoding ${fileName}`);
    return new Decoder(context);
  }

  /** For packets that come from no video file. */
  static async openBare(
    codecId: AVCodecID,
    {
      extradata,
      mostPixels,
      options = {},
    }: { extradata?: Uint8Array; mostPixels?: number; options?: Record<string, string> },
  ): Promise<Decoder> {
    const codec = Codec.findDecoder(codecId);
    const context = new CodecContext();
    context.allocContext3(codec);
    if (extradata) context.extraData = asBuffer(extradata);
    for (const [name, value] of Object.entries(options))
      check(context.setOption(name, value), `set the decoder's ${name}`);
    if (mostPixels) check(context.setOption('max_pixels', String(mostPixels)), 'limit the decoder');
    context.threadCount = 0;
    check(await context.open2(codec, null), `start decoding ${avGetCodecName(codecId)}`);
    return new Decoder(context);
  }

  /**
   * The frames that a packet completes, or with null, all that are left. Each is valid until the next is
   * asked for. A packet that will not decode is passed over, as players do.
   */
  async *decode(packet: Packet | null): AsyncGenerator<Frame, void> {
    await this.context.sendPacket(packet);
    while ((await this.context.receiveFrame(this.frame)) >= 0) {
      yield this.frame;
      this.frame.unref();
    }
  }

  close(): void {
    this.frame.free();
    this.context.freeContext();
  }
}
