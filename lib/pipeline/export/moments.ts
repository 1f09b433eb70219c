// Turns the times and timecodes that people give into frames.
import { InputError } from '../../errors';
import type { Footage } from '../../media/node/footage';
import { framesToTimecode } from '../../settings/timecode';
import type { Moment } from '../../settings/typed-values';
import type { Ends } from './range';

export interface TypedEnds {
  readonly from?: number | Moment;
  readonly to?: number | Moment;
}

/** Containers round their times to milliseconds. */
const ROUNDING_SECONDS = 0.001;

/** It is the footage's own timecode if that has reached it, and otherwise counts from the first frame. */
function frameOfTimecode(timecode: string, { name, frameRate, companions }: Footage): number {
  const rate = frameRate.num / frameRate.den;
  const own = companions?.timecode;
  // People type a colon for drop-frame footage too.
  const frames = framesToTimecode(own?.includes(';') ? timecode.replace(/:(\d+)$/, ';$1') : timecode, rate);
  if (frames === undefined)
    throw new InputError(
      `${timecode} is no timecode of ${name}, which has ${Math.round(rate)} frames a second.`,
    );
  const start = framesToTimecode(own, rate) ?? 0;
  return frames >= start ? frames - start : frames;
}

/** The frame that is on show at a time. */
function frameAtSeconds(seconds: number, { frameCount, secondsAt }: Footage): number {
  let frame = 0;
  while (frame < frameCount && secondsAt(frame + 1) <= seconds) frame++;
  return frame;
}

/** A part that ends at a time stops before the frame that starts then. A timecode names a frame, which is included. */
export async function endsInFrames(
  { from, to }: TypedEnds,
  openFootage: () => Promise<Footage>,
): Promise<Ends> {
  if (typeof from !== 'object' && typeof to !== 'object') return { from, to };
  const footage = await openFootage();
  function frameOf(end: TypedEnds['from'], rounding: number): number | undefined {
    if (typeof end !== 'object') return end;
    if ('timecode' in end) return frameOfTimecode(end.timecode, footage);
    const frame = frameAtSeconds(end.seconds + rounding, footage);
    if (frame < footage.frameCount) return frame;
    throw new InputError(
      `${footage.name} ends at ${footage.secondsAt(frame).toFixed(2)} s, so it has nothing at ${end.seconds} s.`,
    );
  }
  return { from: frameOf(from, ROUNDING_SECONDS), to: frameOf(to, -ROUNDING_SECONDS) };
}
