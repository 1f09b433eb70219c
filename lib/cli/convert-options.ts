// What convert and batch share.
import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { MasksRecipe } from '../pipeline/sources/masks-source';
import { withDepthOptions, type DepthFlags } from './depth-options';
import { footageAndDepthFor, withFootageOptions, type FootageFlags } from './footage-options';
import { maskModelFor, maskModelOption, type MaskModelFlags } from './mask-options';
import type { OutputFlags } from './options';

export interface ConvertFlags extends OutputFlags, DepthFlags, FootageFlags, MaskModelFlags {
  readonly findSubjects?: boolean;
  readonly masks?: string[];
  readonly cards?: boolean;
  readonly maskChannel?: string;
  readonly bars: boolean;
}

export function withConvertOptions(command: Command): Command {
  command
    .option('--find-subjects', 'find and track the subjects of each shot, as regions in front of any masks')
    .addOption(maskModelOption())
    .option('--cards', "stand regions on a depth map as flat cards, in place of keeping the map's relief");
  return withFootageOptions(withDepthOptions(command)).option(
    '--no-bars',
    'give black bars depth like the rest of the picture',
  );
}

export async function recipeFor(
  input: string,
  flags: ConvertFlags,
  command: Command,
): Promise<{ kind: 'masks' } & MasksRecipe> {
  if (flags.maskModel !== undefined && !flags.findSubjects && !flags.masks)
    command.error('error: --mask-model is used only with --find-subjects or --masks');
  const model = flags.findSubjects || flags.maskModel !== undefined ? await maskModelFor(flags) : undefined;
  return {
    kind: 'masks',
    ...(await footageAndDepthFor(input, flags, command.getOptionValueSource('fps') !== 'default')),
    masks: (flags.masks ?? []).map((path) => resolve(path)),
    maskChannel: flags.maskChannel,
    trackingModel: model,
    subjects: flags.findSubjects ? { model } : undefined,
    keepsBars: flags.bars,
    keepsCards: flags.cards,
  };
}
