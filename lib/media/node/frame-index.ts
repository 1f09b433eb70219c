import { AV_NOPTS_VALUE, AV_PKT_FLAG_DISCARD } from 'node-av/constants';
import { Demuxer } from './demuxer';

/** A way to a frame that does not decode all those before it. */
export interface Entry {
  /** How many of the track's packets to pass over. */
  readonly packet: number;
  /** The timestamps of the wanted frame, and of the footage's first. */
  readonly pts: bigint;
  readonly origin: bigint;
}

/** A video track's frames, as its packets tell of them. */
export class FrameIndex {
  private constructor(
    /** In display order. */
    private readonly times: readonly number[],
    private readonly keys: readonly { packet: number; pts: number }[],
    private readonly isOrderly: boolean,
  ) {}

  static async of(path: string): Promise<FrameIndex> {
    const demuxer = await Demuxer.open(path);
    try {
      const times: number[] = [];
      const keys: { packet: number; pts: number }[] = [];
      let [count, isTimed] = [0, true];
      for await (const packet of demuxer.packets([demuxer.video()])) {
        isTimed &&= packet.pts !== AV_NOPTS_VALUE;
        if (packet.isKeyframe) keys.push({ packet: count, pts: Number(packet.pts) });
        if (!packet.hasFlags(AV_PKT_FLAG_DISCARD)) times.push(Number(packet.pts));
        count++;
      }
      times.sort((a, b) => a - b);
      const isRising = (values: number[]): boolean =>
        values.every((value, at) => at === 0 || value > values[at - 1]);
      return new FrameIndex(times, keys, isTimed && isRising(times) && isRising(keys.map(({ pts }) => pts)));
    } finally {
      await demuxer.close();
    }
  }

  get frameCount(): number {
    return this.times.length;
  }

  /** Undefined where timestamps cannot be trusted to number the frames. `firstPts` is that of the first one that decodes. */
  entryTo(frame: number, firstPts: number): Entry | undefined {
    const { times } = this;
    if (!this.isOrderly || times[0] !== firstPts || frame >= times.length) return undefined;
    // A deinterlacer looks at the frame before, so that one is decoded too.
    const key = this.keys.findLast(({ pts }) => pts < times[frame]);
    return key && { packet: key.packet, pts: BigInt(times[frame]), origin: BigInt(firstPts) };
  }
}
