import type { Command } from 'commander';
import { jsonOption, withExample } from '../options';
import { printResult } from '../terminal';

export function addSegment(program: Command): void {
  withExample(program.command('segment'), 'segment photo.jpg --strokes strokes.png -o mask.png')
    .description('cut an object out of a picture by graph cut')
    .argument('<image>', 'the picture')
    .requiredOption(
      '--strokes <png>',
      'the same size: pure green is object, pure red is background, black is unmarked',
    )
    .requiredOption('-o, --output <png>', 'the mask to write, as 0 and 255')
    .addOption(jsonOption())
    .action(
      async (
        image: string,
        { strokes, output, json }: { strokes: string; output: string; json?: boolean },
      ) => {
        const { segmentFile } = await import('../../pipeline/files/segment-file');
        const pixels = await segmentFile(image, strokes, output);
        printResult(json, { output, pixels }, `Wrote ${output}: ${pixels} pixels are object.`);
      },
    );
}
