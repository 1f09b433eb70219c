import { existsSync } from 'node:fs';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { isFolder } from '../media/node/file-system';
import type { Footage } from '../media/node/footage';
import { framePatternOf } from '../media/node/frame-patterns';
import type { ExportOptions } from '../settings/export-options';
import { extensionsFor, suggestedName } from '../settings/export-presets';

/** Where an output goes that has not been named, and what its name starts with. */
export interface OutputPlace {
  readonly folder: string;
  readonly title: string;
}

/** A pattern's place is beside its frames' folder, so that no output lies among them. */
export async function placeBeside(input: string): Promise<OutputPlace> {
  const path = resolve(input);
  const pattern = existsSync(path) ? undefined : framePatternOf(basename(path));
  if (pattern)
    return {
      folder: dirname(dirname(path)),
      title: pattern.before.replace(/[._ -]+$/, '') || basename(dirname(path)),
    };
  return {
    folder: dirname(path),
    title: (await isFolder(path)) ? basename(path) : parse(path).name.replace(/\.cue$/i, ''),
  };
}

/** Under the name that players match. Without an extension, it gets the usual one. */
export function outputNamed(
  { folder, title }: OutputPlace,
  options: ExportOptions,
  { size, frameCount }: Footage,
  given?: string,
): string {
  const { format, from = 0, to = frameCount - 1 } = options;
  const extension = given ?? extensionsFor(options, to - from + 1)[0];
  // A name must not become a pattern by chance.
  const plain = title.replaceAll(/[/\\\0]|%(?=\d*d)/g, '_');
  const path = join(folder, suggestedName(plain, format, size));
  return extension === '.zip' ? `${path}/` : path + extension;
}

/** What has that name already is kept, and the new one gets a number. */
export function defaultOutput(
  { folder, title }: OutputPlace,
  options: ExportOptions,
  footage: Footage,
): string {
  for (let copy = 1; ; copy++) {
    const output = outputNamed(
      { folder, title: copy === 1 ? title : `${title} (${copy})` },
      options,
      footage,
    );
    if (!existsSync(output)) return output;
  }
}
