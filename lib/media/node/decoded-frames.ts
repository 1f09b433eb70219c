import { AV_NOPTS_VALUE } from 'node-av/constants';
import type { Frame as AvFrame, Packet } from 'node-av/lib';
import { Decoder } from './decoder';
import type { Demuxer, KeyPacket } from './demuxer';
import { ticksPerFrame } from './video-timing';

/** Decoded frames whose timestamps always rise, with null after the last. */
export async function* decodedFrames(
  demuxer: Demuxer,
  key?: KeyPacket,
): AsyncGenerator<AvFrame | null, void> {
  const stream = demuxer.video();
  const decoder = await Decoder.open(stream, demuxer.name);
  const step = BigInt(Math.round(ticksPerFrame(stream)));
  let lastPts: bigint | undefined;
  let offset = 0n;
  const splicer = demuxer.videoSplicer();
  async function* stamped(packet: Packet | null): AsyncGenerator<AvFrame, void> {
    for await (const frame of decoder.decode(packet)) {
      const expected = lastPts === undefined ? 0n : lastPts + step;
      let pts = frame.bestEffortTimestamp === AV_NOPTS_VALUE ? expected : frame.bestEffortTimestamp + offset;
      if (lastPts !== undefined && pts <= lastPts) {
        // A repeated timestamp is nudged; a jump back moves all that follows.
        const mended = lastPts - pts > step ? expected : lastPts + 1n;
        if (mended === expected) offset += mended - pts;
        pts = mended;
      }
      frame.pts = lastPts = pts;
      yield frame;
    }
  }
  try {
    for await (const packet of demuxer.videoFrom(key)) {
      splicer?.move(packet);
      yield* stamped(packet);
    }
    yield* stamped(null);
    yield null;
  } finally {
    decoder.close();
  }
}
