import { Option, type Command } from 'commander';
import type { Box } from '../../image/geometry';
import type { Click } from '../../segment/model/mask-model';
import {
  maskModelFor,
  maskModelOption,
  noModelsOption,
  parseBox,
  parseClick,
  type MaskModelFlags,
} from '../mask-options';
import { jsonOption, withExample } from '../options';
import { printResult } from '../terminal';

interface SegmentFlags extends MaskModelFlags {
  readonly strokes?: string;
  readonly box?: Box;
  readonly output: string;
  readonly json?: boolean;
}

export function addSegment(program: Command): void {
  // Two options add to one list, as their order matters.
  const clicks: Click[] = [];
  const command = withExample(
    program.command('segment'),
    'segment photo.jpg --click 320,180 --avoid 300,400 -o mask.png',
  )
    .description('cut an object out of a picture, from clicks, a box or strokes')
    .argument('<image>', 'the picture')
    .option('--click <x,y>', 'a pixel of the object; repeat it for each', (text) =>
      clicks.push(parseClick(text, true)),
    )
    .option('--avoid <x,y>', 'a pixel that is not of the object', (text) =>
      clicks.push(parseClick(text, false)),
    )
    .option('--box <x0,y0,x1,y1>', 'a box around the object', parseBox)
    .addOption(
      new Option(
        '--strokes <png>',
        'for the graph cut alone, at the same size: pure green is object, pure red is background, black is unmarked',
      ).conflicts(['click', 'avoid', 'box', 'maskModel']),
    )
    .addOption(maskModelOption())
    .addOption(noModelsOption())
    .requiredOption('-o, --output <png>', 'the mask to write, as 0 and 255')
    .addOption(jsonOption());
  command.action(async (image: string, flags: SegmentFlags) => {
    const { strokes, box, output, json } = flags;
    if (strokes === undefined && !box && !clicks.some(({ isObject }) => isObject))
      command.error('error: say where the object is, with --click, --box or --strokes');
    const { segmentFile, segmentFileByClicks } = await import('../../pipeline/files/segment-file');
    const pixels = await (strokes === undefined
      ? segmentFileByClicks(image, { clicks, box }, await maskModelFor(flags), output)
      : segmentFile(image, strokes, output));
    printResult(json, { output, pixels }, `Wrote ${output}: ${pixels} pixels are object.`);
  });
}
