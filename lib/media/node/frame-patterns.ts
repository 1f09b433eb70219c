import { parse } from 'node:path';

/** A name with a place for a frame's number: `shot.%04d.png`, `shot.%d.png` or `shot.####.png`. */
export interface FramePattern {
  readonly before: string;
  /** The least number of them. */
  readonly digits: number;
  readonly after: string;
}

export function framePatternOf(name: string): FramePattern | undefined {
  // The hashes must end the stem, or `Take #2.png` would be a pattern.
  const found = /%(?:0(\d{1,2}))?d(?![a-z\d])|#+(?=\.\w+$)/i.exec(name);
  if (!found) return undefined;
  const [place, digits] = found;
  return {
    before: name.slice(0, found.index),
    digits: place.startsWith('#') ? place.length : Number(digits ?? 1),
    after: name.slice(found.index + place.length),
  };
}

export function nameByPattern({ before, digits, after }: FramePattern, number: number): string {
  return before + String(number).padStart(digits, '0') + after;
}

/** One `#` stands for any number, however it is padded. */
export function matchesPattern(name: string, pattern: FramePattern): boolean {
  const { before, digits, after } = pattern;
  const number = name.slice(before.length, name.length - after.length);
  if (!/^\d{1,15}$/.test(number) || name !== before + number + after) return false;
  return digits === 1 || name === nameByPattern(pattern, Number(number));
}

/** The patterns of the runs among some files, if there are several whose numbers overlap, as a render's passes do. */
export function overlappingRuns(files: readonly string[]): string[] {
  const runs = new Map<string, Set<number | undefined>>();
  for (const file of files) {
    const { name, ext } = parse(file);
    const pattern = name.replace(/\d+(?=\D*$)/, (digits) => `%0${digits.length}d`) + ext;
    runs.set(pattern, (runs.get(pattern) ?? new Set()).add(numberInName(file)));
  }
  const long = [...runs].filter(([, numbers]) => numbers.size > 1);
  const all = long.flatMap(([, numbers]) => [...numbers]);
  return new Set(all).size < all.length ? long.map(([pattern]) => pattern) : [];
}

/** The last number in a file's name, before its extension. */
export function numberInName(path: string): number | undefined {
  const digits = /(\d{1,15})\D*$/.exec(parse(path).name)?.[1];
  return digits === undefined ? undefined : Number(digits);
}
