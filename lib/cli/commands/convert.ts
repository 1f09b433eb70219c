import { resolve } from 'node:path';
import type { Command } from 'commander';
import { depthFor, withDepthOptions, type DepthFlags } from '../depth-options';
import { maskModelFor, maskModelOption, type MaskModelFlags } from '../mask-options';
import { collect, fpsOption, withExample, withOutputOptions, type OutputFlags } from '../options';
import { runExport } from '../run-export';

interface ConvertFlags extends OutputFlags, DepthFlags, MaskModelFlags {
  readonly findSubjects?: boolean;
  readonly masks?: string[];
  readonly cards?: boolean;
  readonly fps: number;
  readonly bars: boolean;
}

export function addConvert(program: Command): void {
  const command = withOutputOptions(
    withExample(program.command('convert'), 'convert clip.mp4 --masks actor/ -o clip.cue.mp4'),
  )
    .description('turn footage into stereo, with no project')
    .argument('<input>', 'a video, a photo, or a folder of frames')
    .option('--masks <dir>', 'a mask for each frame: one region; repeat it from back to front', collect)
    .option('--find-subjects', 'find and track the subjects of each shot, as regions in front of those')
    .addOption(maskModelOption())
    .option(
      '--cards',
      "stand those regions on a depth map as flat cards, in place of keeping the map's relief",
    );
  withDepthOptions(command)
    .addOption(fpsOption())
    .option('--no-bars', 'give black bars depth like the rest of the picture')
    .action(async (input: string, flags: ConvertFlags) => {
      if (flags.maskModel !== undefined && !flags.findSubjects)
        command.error('error: --mask-model is used only with --find-subjects');
      await runExport(flags, {
        kind: 'masks',
        path: resolve(input),
        masks: (flags.masks ?? []).map((path) => resolve(path)),
        subjects: flags.findSubjects ? { model: await maskModelFor(flags) } : undefined,
        framesPerSecond: flags.fps,
        depth: await depthFor(flags),
        keepsBars: flags.bars,
        keepsCards: flags.cards,
      });
    });
}
