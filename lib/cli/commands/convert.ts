import { resolve } from 'node:path';
import type { Command } from 'commander';
import { placeBeside } from '../default-output';
import { withDepthOptions, type DepthFlags } from '../depth-options';
import { footageAndDepthFor, withFootageOptions, type FootageFlags } from '../footage-options';
import { maskModelFor, maskModelOption, type MaskModelFlags } from '../mask-options';
import { collect, withExample, withOutputOptions, type OutputFlags } from '../options';
import { orderOf, runExport } from '../run-export';

interface ConvertFlags extends OutputFlags, DepthFlags, FootageFlags, MaskModelFlags {
  readonly findSubjects?: boolean;
  readonly masks?: string[];
  readonly cards?: boolean;
  readonly maskChannel?: string;
  readonly bars: boolean;
}

export function addConvert(program: Command): void {
  const command = withOutputOptions(
    withExample(program.command('convert'), 'convert clip.mp4 --masks actor/ -o clip.cue.mp4'),
  )
    .description('turn footage into stereo, with no project')
    .argument('<input>', "a video, a photo, a folder or a pattern of frames, or iw3's export")
    .option(
      '--masks <input>',
      'mattes as frames, keyframes or a video: a region for each object; repeat it from back to front',
      collect,
    )
    .option('--mask-channel <name>', 'the channel or layer of EXR files that holds them')
    .option('--find-subjects', 'find and track the subjects of each shot, as regions in front of those')
    .addOption(maskModelOption())
    .option(
      '--cards',
      "stand those regions on a depth map as flat cards, in place of keeping the map's relief",
    );
  withFootageOptions(withDepthOptions(command))
    .option('--no-bars', 'give black bars depth like the rest of the picture')
    .action(async (input: string, flags: ConvertFlags) => {
      if (flags.maskModel !== undefined && !flags.findSubjects && !flags.masks)
        command.error('error: --mask-model is used only with --find-subjects or --masks');
      const model =
        flags.findSubjects || flags.maskModel !== undefined ? await maskModelFor(flags) : undefined;
      const recipe = {
        kind: 'masks',
        ...(await footageAndDepthFor(input, flags, command.getOptionValueSource('fps') !== 'default')),
        masks: (flags.masks ?? []).map((path) => resolve(path)),
        maskChannel: flags.maskChannel,
        trackingModel: model,
        subjects: flags.findSubjects ? { model } : undefined,
        keepsBars: flags.bars,
        keepsCards: flags.cards,
      } as const;
      const { footageOf } = await import('../../pipeline/sources/settle-recipe');
      await runExport(
        await orderOf(flags, { place: () => placeBeside(input), footage: () => footageOf(recipe) }),
        recipe,
      );
    });
}
