import { AV_NOPTS_VALUE } from 'node-av/constants';
import type { Packet } from 'node-av/lib';

/** No packet of sound lasts this long, so a longer wait for the next is a gap. */
const LONGEST_PACKET_SECONDS = 1;

interface Rules {
  /** Only Matroska takes the same timestamp twice, as TrueHD's short packets need. */
  readonly mayRepeat: boolean;
  /** In joined recordings, sound may outlast its picture into the time of the next one's. */
  readonly dropsOverlaps: boolean;
  /** As sound is. A subtitle with no length lasts until the next, and must keep that meaning. */
  readonly isContinuous: boolean;
}

/** Gives the packets of a sound or subtitle track times that a muxer takes, and adds up how long they last. */
export class TrackClock {
  private last?: { pts: bigint; duration: bigint };
  private ticks = 0;

  constructor(private readonly rules: Rules) {}

  /** `tick` is in seconds. It returns false for a packet that is to be left out. */
  stamp(packet: Packet, tick: number): boolean {
    const { last, rules } = this;
    if (packet.pts === AV_NOPTS_VALUE) packet.pts = last ? last.pts + packet.duration : 0n;
    if (last) {
      if (rules.dropsOverlaps && packet.pts <= last.pts + packet.duration / 2n) return false;
      const least = last.pts + (rules.mayRepeat ? 0n : 1n);
      if (packet.pts < least) packet.pts = least;
      const step = packet.pts - last.pts;
      const isGap = Number(step) * tick > LONGEST_PACKET_SECONDS;
      this.ticks += Number(isGap ? last.duration : step);
      // Matroska stores no lengths, and FFmpeg cannot work out every codec's. QuickTime needs the last packet's.
      if (rules.isContinuous && packet.duration <= 0n && !isGap) packet.duration = step;
    }
    packet.dts = packet.pts;
    this.last = { pts: packet.pts, duration: packet.duration };
    return true;
  }

  /** It is undefined if there has been no packet. */
  seconds(tick: number): number | undefined {
    return this.last && (this.ticks + Number(this.last.duration)) * tick;
  }
}
