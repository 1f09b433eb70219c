// Recordings that were joined end to end, as transport streams can be, start their clocks anew at each join.
import { AV_NOPTS_VALUE } from 'node-av/constants';
import type { Packet } from 'node-av/lib';

/** Where a recording starts in the file, and what is added to its timestamps so that its picture follows the last one's. */
export interface Splice {
  readonly position: number;
  readonly seconds: number;
}

/** A clock that leaps further than this has been set anew. FFmpeg takes the same. */
const LONGEST_GAP_SECONDS = 10;
/** Sound may step back a little by rounding. */
const LONGEST_SOUND_OVERLAP_SECONDS = 0.1;

/** Moves the packets of a video track, which pass in file order. */
export class VideoSplicer {
  readonly splices: Splice[] = [];
  private offset = 0n;
  private lastDts?: bigint;
  private latestPts = 0n;

  /** `tick` is in seconds, and `step` is a frame's length in ticks. */
  constructor(
    private readonly tick: number,
    private readonly step: number,
  ) {}

  move(packet: Packet): void {
    const step = BigInt(Math.round(this.step));
    if (packet.pts === AV_NOPTS_VALUE) return;
    const { lastDts } = this;
    const ownDts = packet.dts === AV_NOPTS_VALUE ? packet.pts : packet.dts;
    // Without a decoding time, reordered frames step back by themselves.
    const mostBack = packet.dts === AV_NOPTS_VALUE ? 16 * this.step : this.step;
    const leap = lastDts === undefined ? 0 : Number(ownDts + this.offset - lastDts);
    if (lastDts !== undefined && (leap < -mostBack || leap * this.tick > LONGEST_GAP_SECONDS)) {
      const byDecoding = lastDts + step - ownDts;
      const byShowing = this.latestPts + step - packet.pts;
      this.offset = byDecoding > byShowing ? byDecoding : byShowing;
      this.splices.push({ position: Number(packet.pos), seconds: Number(this.offset) * this.tick });
    }
    packet.pts += this.offset;
    if (packet.dts !== AV_NOPTS_VALUE) packet.dts += this.offset;
    if (lastDts === undefined || packet.pts > this.latestPts) this.latestPts = packet.pts;
    this.lastDts = ownDts + this.offset;
  }
}

/** Moves the packets of another track as the picture beside them was moved. */
export class TrackSplicer {
  private seconds = 0;
  private lastTime?: number;
  private position = 0;

  constructor(
    private readonly splices: readonly Splice[],
    private readonly tick: number,
    /** Subtitles pause for any time, so only their place in the file tells which recording they are of. */
    private readonly isContinuous: boolean,
  ) {}

  move(packet: Packet): void {
    if (packet.pos >= 0n) this.position = Number(packet.pos);
    if (packet.pts === AV_NOPTS_VALUE || this.splices.length === 0) return;
    const time = Number(packet.pts) * this.tick;
    const leap = time - (this.lastTime ?? time);
    if (!this.isContinuous || this.lastTime === undefined)
      this.seconds = this.splices.findLast(({ position }) => position <= this.position)?.seconds ?? 0;
    else if (leap < -LONGEST_SOUND_OVERLAP_SECONDS || leap > LONGEST_GAP_SECONDS) {
      // A recording's sound may begin before its picture or after it.
      const distanceTo = ({ position }: Splice): number => Math.abs(position - this.position);
      this.seconds = this.splices.reduce((a, b) => (distanceTo(b) < distanceTo(a) ? b : a)).seconds;
    }
    this.lastTime = time;
    packet.pts += BigInt(Math.round(this.seconds / this.tick));
  }
}
