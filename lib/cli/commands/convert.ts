import type { Command } from 'commander';
import { collect, fpsOption, withExample, withOutputOptions, type OutputFlags } from '../options';
import { runExport } from '../run-export';

export function addConvert(program: Command): void {
  withOutputOptions(
    withExample(program.command('convert'), 'convert clip.mp4 --masks actor/ -o clip.cue.mp4'),
  )
    .description('turn footage into stereo, with no project')
    .argument('<input>', 'a video, a photo, or a folder of frames')
    .option(
      '--masks <dir>',
      'a mask for each frame: one region, standing on the background; repeat it from back to front',
      collect,
    )
    .addOption(fpsOption())
    .action(async (input: string, flags: OutputFlags & { masks?: string[]; fps: number }) => {
      const { openMasksSource } = await import('../../pipeline/masks-source');
      await runExport(flags, () => openMasksSource(input, flags.masks ?? [], flags.fps));
    });
}
