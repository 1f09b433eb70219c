import type { Command } from 'commander';
import { recipeFor, withConvertOptions, type ConvertFlags } from '../convert-options';
import { placeBeside } from '../default-output';
import { collect, withExample, withOutputOptions } from '../options';
import { orderOf, runExport } from '../run-export';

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
    .option('--mask-channel <name>', 'the channel or layer of EXR files that holds them');
  withConvertOptions(command).action(async (input: string, flags: ConvertFlags) => {
    const recipe = await recipeFor(input, flags, command);
    const { footageOf } = await import('../../pipeline/sources/settle-recipe');
    await runExport(
      await orderOf(flags, { place: () => placeBeside(input), footage: () => footageOf(recipe) }),
      recipe,
    );
  });
}
