import { AV_CODEC_ID_H264 } from 'node-av/constants';
import { lend, using, type Frame } from '../../image/frame';
import { lumaOfFrame, type Luma } from '../../image/luma';
import { FrameSource, NoSuchFrameError } from '../frame-source';
import { asBuffer, newPacket } from './av';
import { frameOfAv } from './av-frames';
import { Decoder } from './decoder';
import { pixelFormatName } from './video-filters';

export interface CodedGop {
  /** H.264 packets in coding order, and the frame of the GOP that each holds. */
  readonly packets: readonly Uint8Array[];
  readonly packetFrames: readonly number[];
  readonly extradata?: Uint8Array;
}

/** It ends at a frame that does not decode as a cue stream's do. */
async function* decodeGop(gop: CodedGop, from: number): AsyncGenerator<{ content: Frame }, void> {
  const decoder = await Decoder.openBare(AV_CODEC_ID_H264, gop);
  const packet = newPacket();
  const count = Math.min(gop.packets.length, gop.packetFrames.length);
  let next = from;
  try {
    for (let position = 0; position <= count; position++) {
      if (position < count) {
        packet.data = asBuffer(gop.packets[position]);
        packet.pts = BigInt(gop.packetFrames[position]);
      }
      for await (const decoded of decoder.decode(position < count ? packet : null)) {
        if (decoded.pts < next) continue;
        if (decoded.pts > next++ || !/^yuvj?420p$/.test(pixelFormatName(decoded.format))) return;
        yield* lend({ content: frameOfAv(decoded) });
      }
      packet.unref();
    }
  } finally {
    packet.free();
    decoder.close();
  }
}

/** The pictures of one closed GOP, just as any decoder gives them. Nothing is decoded until it is asked for. */
export function gopFrames(gop: CodedGop, capacity = 1): FrameSource {
  const supply = {
    name: 'The GOP',
    frameCount: gop.packets.length,
    frames: (from: number) => decodeGop(gop, from),
  };
  return new FrameSource(supply, capacity, false);
}

/** Undefined for a frame that does not decode. */
export async function decodedLumaAt(frames: FrameSource, frame: number): Promise<Luma | undefined> {
  try {
    return using(await frames.frameAt(frame), lumaOfFrame);
  } catch (error) {
    if (error instanceof NoSuchFrameError) return undefined;
    throw error;
  }
}
