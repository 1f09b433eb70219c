import type { Command } from 'commander';
import { formatScore, metricNames, METRICS } from '../../quality/scores';
import { jsonOption, withExample } from '../options';
import { printResult, withTerminal } from '../terminal';

export function addMeasure(program: Command): void {
  withExample(program.command('measure'), 'measure clip.mp4 clip.cue.mp4 --mask actor/')
    .description('score footage against a reference, on luma: PSNR, SSIM, MS-SSIM, VIF and WSNR')
    .argument('<reference>', 'a video, a photo, or a folder of frames')
    .argument('<test>', 'the same frames, as they came out')
    .option('--mask <dir>', 'a mask for each frame: only what is inside counts')
    .addOption(jsonOption())
    .action(async (reference: string, test: string, { mask, json }: { mask?: string; json?: boolean }) => {
      const { measure } = await import('../../pipeline/compare/measure');
      const scores = await withTerminal((context) => measure(reference, test, mask, context));
      const lines = metricNames.map(
        (name) => METRICS[name].label.padEnd(9) + formatScore(name, scores[name]),
      );
      printResult(json, scores, lines.join('\n'));
    });
}
