// Options that say how the footage itself is read, and the depth that comes with some kinds of it.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { InputError } from '../errors';
import { FIELD_HANDLINGS, type FieldHandling } from '../image/combing';
import { HALVES, type Half } from '../image/halves';
import type { MasksRecipe } from '../pipeline/sources/masks-source';
import { depthChoicesIn, depthFor, type DepthFlags } from './depth-options';
import { fpsOption } from './options';

export interface FootageFlags {
  readonly fps: number;
  readonly fields: FieldHandling | 'auto';
  readonly rgbd?: Half | 'auto';
  readonly sound?: string;
  readonly photoDepth: boolean;
}

export function fieldsOption(): Option {
  return new Option('--fields <kind>', "how a video's fields are made into frames")
    .choices(['auto', ...FIELD_HANDLINGS])
    .default('auto');
}

export function withFootageOptions(command: Command): Command {
  return command
    .addOption(fpsOption())
    .addOption(fieldsOption())
    .option('--sound <file>', 'sound for a folder of frames, or in place of all other tracks of a video')
    .addOption(
      new Option('--rgbd [half]', 'the footage has its depth in this half of each frame')
        .choices(['auto', ...HALVES])
        .preset('auto')
        .conflicts(['depth', 'depthKey', 'depthModel']),
    )
    .option('--no-photo-depth', 'leave out the depth map inside a portrait photo');
}

/** A map that cannot be read is no reason to refuse its photo. */
async function hasPortraitDepth(path: string): Promise<boolean> {
  const { isFile } = await import('../media/node/file-system');
  const { readPortraitDepth } = await import('../media/node/depth/portrait');
  try {
    return (await isFile(path)) && (await readPortraitDepth(path)) !== undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    process.stderr.write(`warning: ${error.message} It is left out.\n`);
    return false;
  }
}

/** Depth that is asked for by an option comes before the footage's own, and that before an installed model's. */
export async function footageAndDepthFor(
  input: string,
  flags: FootageFlags & DepthFlags,
  isRateGiven: boolean,
): Promise<Pick<MasksRecipe, 'path' | 'framesPerSecond' | 'reading' | 'depth'>> {
  const whole = resolve(input);
  const iw3 = await (await import('../media/node/iw3-folder')).openIw3Folder(whole);
  const isAsked = [flags.depth, flags.depthKey, flags.depthModel].some((flag) => flag !== undefined);
  const isInPhoto = !isAsked && flags.photoDepth && !flags.rgbd && (await hasPortraitDepth(whole));
  if (isInPhoto)
    process.stderr.write(
      'The photo has a depth map inside it, which is used. --no-photo-depth leaves it out.\n',
    );
  const hasOwnDepth = !isAsked && (iw3 !== undefined || flags.rgbd !== undefined || isInPhoto);
  const sound = flags.sound ?? (iw3 && existsSync(iw3.sound) ? iw3.sound : undefined);
  return {
    path: iw3?.frames ?? whole,
    framesPerSecond: (isRateGiven ? undefined : iw3?.framesPerSecond) ?? flags.fps,
    reading: { fields: flags.fields, depthHalf: flags.rgbd, sound: sound && resolve(sound) },
    depth: hasOwnDepth ? { path: whole, ...depthChoicesIn(flags) } : await depthFor(flags),
  };
}
