import type { Size } from '../../image/geometry';
import type { VideoPacket } from '../../media/node/video-encoder';
import { readSegments, type Segment, type SegmentIndex } from './segments';

/** Whole segments, as one run of packets. */
export interface Joined {
  readonly frames: number;
  /** When the last frame ends, in ticks. */
  readonly end: number;
  /** Of coded video. */
  readonly size?: Size;
  readonly notices: readonly string[];
  packets(): AsyncIterable<VideoPacket>;
}

const timesOf = ({ packets }: SegmentIndex): number[] => packets.map(({ pts }) => pts).sort((a, b) => a - b);

/** A packet is decoded at the time when the frame `delay` places before it is shown, which holds across every seam. */
async function* packetsOf(
  folder: string,
  plan: readonly Segment[],
  delay: number,
): AsyncGenerator<VideoPacket, void> {
  let decodingTimes: number[] | undefined;
  for await (const { index, read } of readSegments(folder, plan)) {
    const extradata = index.extradata === undefined ? undefined : Buffer.from(index.extradata, 'base64');
    const { pts, duration } = index.packets[0] ?? {};
    decodingTimes ??= Array.from({ length: delay }, (_, at) => pts - (delay - at) * duration);
    decodingTimes.push(...timesOf(index));
    let from = 0;
    for (const { length, ...packet } of index.packets) {
      yield { ...packet, data: await read(from, length), dts: decodingTimes.shift() as number, extradata };
      from += length;
    }
  }
}

/**
 * Undefined if the segments do not fit together. A seek finds other frames than a straight pass does where
 * some fail to decode, and workers with different encoders write different headers.
 */
export async function joinSegments(folder: string, plan: readonly Segment[]): Promise<Joined | undefined> {
  let frames = 0;
  let end = 0;
  let delay = 0;
  let first: SegmentIndex | undefined;
  const notices: string[] = [];
  for await (const { index } of readSegments(folder, plan)) {
    const times = timesOf(index);
    if (times.length === 0) continue;
    first ??= index;
    if ((frames > 0 && times[0] !== end) || index.extradata !== first.extradata) return undefined;
    for (const [position, { pts, duration }] of index.packets.entries()) {
      delay = Math.max(delay, position - times.indexOf(pts));
      end = Math.max(end, pts + duration);
    }
    frames += times.length;
    notices.push(...index.notices);
  }
  return { frames, end, size: first?.size, notices, packets: () => packetsOf(folder, plan, delay) };
}
