// Numbers and times as people type them.
import type { Size } from '../image/geometry';
import { isTimecode } from './timecode';

/** With a point or a comma. It is NaN for anything else. */
export function parseDecimal(text: string): number {
  const plain = text.trim().replace(',', '.').replace('−', '-');
  return plain === '' ? NaN : Number(plain);
}

/** A decimal, or a fraction such as 24000/1001. */
export function parseRate(text: string): number {
  const [frames, seconds = 1, ...others] = text
    .replace(/fps\s*$/i, '')
    .split('/')
    .map(parseDecimal);
  return others.length > 0 ? NaN : frames / seconds;
}

/** A place in footage that depends on its rate: a time from its start, or a timecode. */
export type Moment = { readonly seconds: number } | { readonly timecode: string };

/** `83.5s`, `1:23.5`, `0:01:23,5` or `01:00:10:05`. A bare number is not among them, as it is a frame. */
export function parseMoment(typed: string): Moment | undefined {
  const text = typed.trim();
  if (isTimecode(text)) return { timecode: text };
  const clock = /^(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]?\d(?:[.,]\d+)?)$/.exec(text);
  if (clock)
    return { seconds: 3600 * Number(clock[1] ?? 0) + 60 * Number(clock[2]) + parseDecimal(clock[3]) };
  return /^\d+([.,]\d+)?\s*s$/i.test(text) ? { seconds: parseDecimal(text.slice(0, -1)) } : undefined;
}

/** `1920x1080`, or `1080p` for the same. It is undefined for anything else. */
export function parseSize(text: string): Size | undefined {
  const sides = /^\s*(\d{1,6})\s*[x×*:]\s*(\d{1,6})\s*$/i.exec(text);
  if (sides) return { width: Number(sides[1]), height: Number(sides[2]) };
  const lines = /^\s*(\d{3,4})p\s*$/i.exec(text);
  return lines ? { width: 2 * Math.ceil((8 * Number(lines[1])) / 9), height: Number(lines[1]) } : undefined;
}

/** A size, or `full` for no limit. */
export const isSizeCap = (text: string): boolean => text === 'full' || parseSize(text) !== undefined;
