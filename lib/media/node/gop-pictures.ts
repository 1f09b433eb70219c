import { AV_CODEC_ID_H264 } from 'node-av/constants';
import type { Frame } from 'node-av/lib';
import type { Luma } from '../../image/luma';
import { asBuffer, newPacket } from './av';
import { Decoder } from './decoder';

export interface CodedGop {
  /** H.264 packets in coding order, and the frame of the GOP that each holds. */
  readonly packets: readonly Uint8Array[];
  readonly packetFrames: readonly number[];
  readonly extradata?: Uint8Array;
}

/** The luma of one closed GOP, just as any decoder gives it. Nothing is decoded until it is asked for. */
export class GopPictures {
  private decoder?: Decoder;
  private frames?: AsyncGenerator<Frame, void>;
  private lastFrame = Infinity;

  constructor(private readonly gop: CodedGop) {}

  /** Going back starts the GOP again. */
  readonly lumaAt = async (frame: number): Promise<Luma | undefined> => {
    if (!this.frames || frame <= this.lastFrame) {
      this.close();
      this.decoder = await Decoder.openBare(AV_CODEC_ID_H264, this.gop);
      this.frames = this.decodeAll(this.decoder);
    }
    for (;;) {
      const { value: decoded } = await this.frames.next();
      if (!decoded) return undefined;
      this.lastFrame = Number(decoded.pts);
      if (this.lastFrame < frame) continue;
      const { width, height } = decoded;
      return this.lastFrame === frame
        ? { width, height, stride: width, data: decoded.toBuffer() }
        : undefined;
    }
  };

  close(): void {
    void this.frames?.return();
    this.decoder?.close();
    this.frames = this.decoder = undefined;
  }

  private async *decodeAll(decoder: Decoder): AsyncGenerator<Frame, void> {
    const packet = newPacket();
    try {
      for (const [position, frame] of this.gop.packetFrames.slice(0, this.gop.packets.length).entries()) {
        packet.data = asBuffer(this.gop.packets[position]);
        packet.pts = BigInt(frame);
        yield* decoder.decode(packet);
        packet.unref();
      }
      yield* decoder.decode(null);
    } finally {
      packet.free();
    }
  }
}
