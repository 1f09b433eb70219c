import { Option, type Command } from 'commander';
import type { NearEnd } from '../../depth/pixels';
import { collect, fpsOption, withExample, withOutputOptions, type OutputFlags } from '../options';
import { runExport } from '../run-export';

interface ConvertFlags extends OutputFlags {
  readonly masks?: string[];
  readonly depth?: string;
  readonly depthNear?: NearEnd;
  readonly fps: number;
}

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
    .option(
      '--depth <input>',
      "the background's depth, a map for each frame at any size: a grey video, a picture or a folder of PNG or EXR",
    )
    .addOption(
      new Option(
        '--depth-near <end>',
        "which end of --depth is near (default: white, or black for an EXR's Z channel)",
      ).choices(['white', 'black']),
    )
    .addOption(fpsOption())
    .action(async (input: string, flags: ConvertFlags) => {
      const { openMasksSource } = await import('../../pipeline/masks-source');
      const depth = flags.depth === undefined ? undefined : { path: flags.depth, near: flags.depthNear };
      await runExport(flags, () => openMasksSource(input, flags.masks ?? [], flags.fps, depth));
    });
}
