import type { Command } from 'commander';
import { jsonOption, withExample } from '../options';
import { numberBetween } from '../typed-options';
import { printResult } from '../terminal';

interface ViewFlags {
  readonly disparity: string;
  readonly scale: number;
  readonly position: number;
  readonly right?: string;
  readonly rightDisparity?: string;
  readonly output: string;
  readonly json?: boolean;
}

export function addView(program: Command): void {
  withExample(
    program.command('view'),
    'view left.png --disparity left-disparity.png --scale 0.5 --position 0.5 -o middle.png',
  )
    .description('make the view from between two cameras')
    .argument('<image>', "the left camera's picture")
    .requiredOption('--disparity <png>', 'its disparity towards the right camera; 0 is unknown')
    .requiredOption(
      '--scale <pixels>',
      'the pixels of disparity that a level stands for',
      numberBetween(1e-6, 1000),
    )
    .requiredOption(
      '--position <share>',
      'from 0 at this camera to 1 at the right one; with one camera, also beyond',
      numberBetween(-2, 2),
    )
    .option('--right <image>', "the right camera's picture")
    .option('--right-disparity <png>', 'its disparity')
    .requiredOption('-o, --output <png>', 'the picture to write')
    .addOption(jsonOption())
    .action(async (picture: string, flags: ViewFlags, command: Command) => {
      const { disparity, right, rightDisparity, position, output } = flags;
      if ((right === undefined) !== (rightDisparity === undefined))
        command.error('error: give both --right and --right-disparity, or neither');
      if (right !== undefined && (position < 0 || position > 1))
        command.error('error: between two cameras, --position runs from 0 to 1');
      const { writeView } = await import('../../pipeline/files/view-file');
      const other =
        right !== undefined && rightDisparity !== undefined
          ? { picture: right, disparity: rightDisparity }
          : undefined;
      await writeView({ picture, disparity }, other, flags, output);
      printResult(flags.json, { output, position }, `Wrote ${output}.`);
    });
}
