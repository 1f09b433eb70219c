import type { Command } from 'commander';
import { MAX_FRAMES } from '../../limits';
import { collect, exportOption, fpsOption, frameNumber, jsonOption, withExample } from '../options';
import { numberBetween } from '../typed-options';
import type { CompareFlags } from '../run-compare';

const EXAMPLE = 'compare stereo clip.mp4 --masks actor/ -o evidence/';

export function addCompare(program: Command): void {
  const compare = withExample(program.command('compare'), EXAMPLE).description(
    'measure what each coding method buys, as tables, plots and stills',
  );
  function addKind(
    kind: CompareFlags['kind'],
    example: string,
    description: string,
    inputs: string,
  ): Command {
    return withExample(compare.command(kind), example)
      .description(description)
      .argument('<inputs...>', `${inputs}, or a .relievo file; several get a folder each`)
      .requiredOption('-o, --output <dir/>', 'the folder for the results')
      .option('--from <frame>', 'the first frame', frameNumber)
      .option(
        '--frames <n>',
        `how many frames (default: ${kind === 'depth' ? 5 : 60})`,
        numberBetween(1, MAX_FRAMES, { isWhole: true }),
      )
      .addOption(fpsOption())
      .addOption(jsonOption())
      .action(async (paths: string[], flags: Omit<CompareFlags, 'kind'>) => {
        const { runCompare } = await import('../run-compare');
        await runCompare(paths, { ...flags, kind });
      });
  }
  addKind(
    'stereo',
    EXAMPLE,
    'the cue stream against 2D plus depth, side by side and interleaved views; and ROI on against off',
    'a video, a photo, a folder of frames',
  )
    .option('--masks <dir>', 'a region, as for convert; repeat it from back to front', collect)
    .option('--depth <input>', "the background's depth, as for convert")
    .addOption(exportOption('preset'))
    .addOption(exportOption('contours'))
    .addOption(exportOption('roi'));
  addKind(
    'contours',
    'compare contours actor/ --footage clip.mp4 -o evidence/',
    'every contour method, in bits a symbol and in time',
    'a folder of masks',
  ).option('--footage <input>', 'the pictures, for the methods that read them');
  addKind(
    'depth',
    'compare depth depth/ --footage clip.mp4 -o evidence/',
    'every depth method and x265, by the depth and by the view made from it',
    'a grey picture, a folder of them, a video',
  ).option('--footage <input>', 'the pictures that views are made from');
}
