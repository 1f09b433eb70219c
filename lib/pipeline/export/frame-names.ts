import { parse } from 'node:path';
import { InputError } from '../../errors';
import type { Footage } from '../../media/node/footage';
import { nameByPattern, numberInName, type FramePattern } from '../../media/node/frame-patterns';
import { frameFileName } from '../../media/node/whole-output';

/** The name of each frame's file. They count from 0, unless the plate's own are kept: its names, or in a pattern its numbers. */
export function frameNamesFor(
  { name, files }: Footage,
  pattern: FramePattern | undefined,
  keepsNames = false,
): (frame: number) => string {
  if (!keepsNames) return pattern ? (frame) => nameByPattern(pattern, frame) : frameFileName;
  if (!files)
    throw new InputError(`${name} is one file, so its frames have no names to keep. Leave out --keep-names.`);
  const names = files.map((file) => {
    const number = numberInName(file);
    if (!pattern) return `${parse(file).name}.png`;
    if (number !== undefined) return nameByPattern(pattern, number);
    throw new InputError(
      `${parse(file).base} has no number to keep. End the output's name with / to keep the names themselves.`,
    );
  });
  if (new Set(names).size < names.length)
    throw new InputError(`Some frames of ${name} would get the same name. Leave out --keep-names.`);
  return (frame) => names[frame];
}
