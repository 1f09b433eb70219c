import { AV_NOPTS_VALUE, AV_PKT_FLAG_DISCARD } from 'node-av/constants';
import { Demuxer, type KeyPacket } from './demuxer';
import { checkFrameCount } from './footage';
import type { Splice } from './splices';

/** A way to a frame that does not decode all those before it. */
export interface Entry {
  readonly key: KeyPacket;
  /** The timestamps of the wanted frame, and of the footage's first. */
  readonly pts: bigint;
  readonly origin: bigint;
}

/** A video track's frames, as its packets tell of them. */
export class FrameIndex {
  private constructor(
    /** In display order. */
    private readonly times: readonly number[],
    readonly keys: readonly KeyPacket[],
    /** Every frame has a time of its own. */
    private readonly isTimed: boolean,
    readonly splices: readonly Splice[],
  ) {}

  static async of(path: string): Promise<FrameIndex> {
    const demuxer = await Demuxer.open(path);
    try {
      const times: number[] = [];
      const keys: KeyPacket[] = [];
      let count = 0;
      let isTimed = true;
      const splicer = demuxer.videoSplicer();
      for await (const packet of demuxer.packets([demuxer.video()])) {
        splicer?.move(packet);
        isTimed &&= packet.pts !== AV_NOPTS_VALUE;
        const [pts, dts] = [packet.pts, packet.dts === AV_NOPTS_VALUE ? packet.pts : packet.dts].map(Number);
        if (packet.isKeyframe) keys.push({ packet: count, pts, dts });
        if (!packet.hasFlags(AV_PKT_FLAG_DISCARD)) times.push(pts);
        checkFrameCount(demuxer.name, ++count);
      }
      times.sort((a, b) => a - b);
      const isRising = (values: number[]): boolean =>
        values.every((value, at) => at === 0 || value > values[at - 1]);
      return new FrameIndex(
        times,
        keys,
        isTimed && isRising(times) && isRising(keys.map(({ pts }) => pts)),
        splicer?.splices ?? [],
      );
    } finally {
      await demuxer.close();
    }
  }

  get frameCount(): number {
    return this.times.length;
  }

  /** A seek goes by the file's own timestamps, which a splice has changed. */
  private get isOrderly(): boolean {
    return this.isTimed && this.splices.length === 0;
  }

  /** The keyframe that begins a timestamp's GOP, and the number of its frame. */
  gopAt(timestamp: number): { key: KeyPacket; frame: number } | undefined {
    const key = this.isOrderly ? this.keys.findLast(({ pts }) => pts <= timestamp) : undefined;
    return key && { key, frame: this.times.findIndex((time) => time >= key.pts) };
  }

  /** The frame that starts a frame's GOP, which is the quickest to reach of those before it. */
  keyframeBefore(frame: number): number {
    const start = this.gopAt(this.times[frame])?.frame ?? 0;
    // A pass begins a GOP early for the sake of a keyframe itself.
    return start > 0 ? Math.min(start + 1, frame) : 0;
  }

  /** The ticks from the first frame to another. Frames that have no true timestamps, or lie beyond the last, are `step` apart. */
  ticksTo(frame: number, step: number): number {
    const known = this.isTimed ? Math.min(frame, this.times.length - 1) : 0;
    return this.times[known] - this.times[0] + (frame - known) * step;
  }

  /** Undefined where timestamps cannot be trusted to number the frames. `firstPts` is that of the first one that decodes. */
  entryTo(frame: number, firstPts: number): Entry | undefined {
    const { times } = this;
    if (!this.isOrderly || times[0] !== firstPts || frame >= times.length) return undefined;
    // A deinterlacer looks at the frame before, so that one is decoded too.
    const key = this.keys.findLast(({ pts }) => pts < times[frame]);
    return key && { key, pts: BigInt(times[frame]), origin: BigInt(firstPts) };
  }
}
