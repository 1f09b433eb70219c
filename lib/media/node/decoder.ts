import { AV_CODEC_ID_H264 } from 'node-av/constants';
import { avGetCodecName, Codec, CodecContext, type Frame, type Packet, type Stream } from 'node-av/lib';
import { InputError } from '../../errors';
import { asBuffer, check, newFrame } from './av';

export class Decoder {
  private readonly frame = newFrame();

  private constructor(private readonly context: CodecContext) {}

  static async open({ codecpar, timeBase }: Stream, fileName: string): Promise<Decoder> {
    const codec = Codec.findDecoder(codecpar.codecId);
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

  /** For H.264 packets that come from no file. */
  static async openH264(extradata?: Uint8Array): Promise<Decoder> {
    const codec = Codec.findDecoder(AV_CODEC_ID_H264);
    const context = new CodecContext();
    context.allocContext3(codec);
    if (extradata) context.extraData = asBuffer(extradata);
    context.threadCount = 0;
    check(await context.open2(codec, null), 'start decoding H.264');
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
