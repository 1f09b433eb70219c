import { AV_CODEC_ID_H264, AV_PKT_FLAG_DISCARD } from 'node-av/constants';
import { framingOf } from '../../codec/cues/nal';
import { extractCues } from '../../codec/cues/sei';
import { Demuxer, type KeyPacket } from '../../media/node/demuxer';

/** A GOP as it lies in a file, read without decoding any picture. */
export interface StoredGop {
  /** Its first frame's number in this file. */
  readonly firstFrame: number;
  readonly payload?: Uint8Array;
  /** Of its packets, in coding order. */
  readonly timestamps: number[];
  /** If they were asked for and it has cues: the packets themselves, and the parameter sets that go with them. */
  readonly packets: Uint8Array[];
  readonly extradata?: Uint8Array;
  frameCount: number;
  pictureBytes: number;
  /** The payload with its SEI wrapping. */
  readonly cueBytes: number;
}

export async function* readStoredGops(
  path: string,
  { keepsPackets, from }: { keepsPackets?: boolean; from?: { key: KeyPacket; frame: number } } = {},
): AsyncGenerator<StoredGop, void> {
  const demuxer = await Demuxer.open(path);
  try {
    const stream = demuxer.video();
    const mayHaveCues = stream.codecpar.codecId === AV_CODEC_ID_H264;
    const extradata = stream.codecpar.extradata ?? undefined;
    const framing = framingOf(extradata);
    let gop: StoredGop | undefined;
    for await (const packet of demuxer.videoFrom(from?.key)) {
      let pictureBytes = packet.size;
      if (packet.isKeyframe || !gop) {
        if (gop) yield gop;
        const parts = mayHaveCues && packet.data ? extractCues(packet.data, framing) : undefined;
        pictureBytes = parts?.picture.length ?? packet.size;
        const firstFrame: number = gop ? gop.firstFrame + gop.frameCount : (from?.frame ?? 0);
        gop = {
          firstFrame,
          payload: parts?.payload,
          timestamps: [],
          packets: [],
          extradata,
          frameCount: 0,
          pictureBytes: 0,
          cueBytes: packet.size - pictureBytes,
        };
      }
      gop.timestamps.push(Number(packet.pts));
      if (keepsPackets && gop.payload) gop.packets.push(new Uint8Array(packet.data ?? []));
      gop.pictureBytes += pictureBytes;
      if (!packet.hasFlags(AV_PKT_FLAG_DISCARD)) gop.frameCount++;
    }
    if (gop) yield gop;
  } finally {
    await demuxer.close();
  }
}
