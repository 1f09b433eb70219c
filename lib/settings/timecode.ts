// SMPTE ST 12 timecode. With a semicolon before its frames it is drop-frame: at 29.97 frames a second, the numbers 0
// and 1 are left out of every minute but each tenth, and twice as many at 59.94.

interface Timecode {
  readonly seconds: number;
  readonly frames: number;
  readonly isDropFrame: boolean;
}

function parse(text = ''): Timecode | undefined {
  const found = /^(\d{1,2})[:;]([0-5]\d)[:;]([0-5]\d)([:;])(\d{2,3})$/.exec(text);
  if (!found) return undefined;
  const [hours, minutes, seconds, , frames] = found.slice(1).map(Number);
  return { seconds: 3600 * hours + 60 * minutes + seconds, frames, isDropFrame: found[4] === ';' };
}

function format({ seconds, frames, isDropFrame }: Timecode): string {
  const [hours, minutes, rest, last] = [(seconds / 3600) % 24, (seconds / 60) % 60, seconds % 60, frames].map(
    (part) => String(Math.floor(part)).padStart(2, '0'),
  );
  return `${hours}:${minutes}:${rest}${isDropFrame ? ';' : ':'}${last}`;
}

const droppedAt = (base: number, isDropFrame: boolean): number =>
  isDropFrame && base % 30 === 0 ? base / 15 : 0;

export const isTimecode = (text: string): boolean => parse(text) !== undefined;

/** The frames since 00:00:00:00. It is undefined for a timecode that this rate cannot have. */
export function framesToTimecode(text: string | undefined, framesPerSecond: number): number | undefined {
  const code = parse(text);
  const base = Math.round(framesPerSecond);
  if (!code || code.frames >= base) return undefined;
  const minutes = Math.floor(code.seconds / 60);
  return (
    code.seconds * base +
    code.frames -
    droppedAt(base, code.isDropFrame) * (minutes - Math.floor(minutes / 10))
  );
}

export function laterTimecode(
  text: string | undefined,
  frames: number,
  framesPerSecond: number,
): string | undefined {
  const start = framesToTimecode(text, framesPerSecond);
  if (start === undefined) return undefined;
  const base = Math.round(framesPerSecond);
  const isDropFrame = parse(text)?.isDropFrame === true;
  const dropped = droppedAt(base, isDropFrame);
  const tenMinutes = 600 * base - 9 * dropped;
  const count = start + frames;
  const minutesIn = Math.max(0, Math.floor(((count % tenMinutes) - dropped) / (60 * base - dropped)));
  const number = count + dropped * (9 * Math.floor(count / tenMinutes) + minutesIn);
  return format({ seconds: Math.floor(number / base), frames: number % base, isDropFrame });
}

/** The same hours, minutes and seconds, where the frame rate is multiplied by `ratio`. */
export function atAnotherRate(text: string | undefined, ratio: number): string | undefined {
  const code = parse(text);
  return code && format({ seconds: code.seconds, frames: code.frames * ratio, isDropFrame: false });
}
