import { Option, type Command } from 'commander';
import { maskMethodNames } from '../../codec/contours/names';
import { jsonOption, withExample } from '../options';
import { printResult, withTerminal } from '../terminal';

const ENCODE_EXAMPLE = 'contours encode actor/ -o actor.rlc';

export function addContours(program: Command): void {
  const contours = withExample(program.command('contours'), ENCODE_EXAMPLE).description(
    'compress mask sequences without loss',
  );

  withExample(contours.command('encode'), ENCODE_EXAMPLE)
    .description('write a folder of masks as one .rlc file')
    .argument('<masks>', 'a folder of masks, in natural order')
    .requiredOption('-o, --output <file.rlc>', 'the file to write')
    .addOption(
      new Option('--method <name>', 'how outlines are coded').choices(maskMethodNames).default('auto'),
    )
    .addOption(jsonOption())
    .action(
      async (masks: string, { output, method, json }: { output: string; method: string; json?: boolean }) => {
        const { encodeMasks } = await import('../../pipeline/files/contour-files');
        const { frames, bytes } = await withTerminal((context) =>
          encodeMasks(masks, method, output, context),
        );
        printResult(
          json,
          { output, method, frames, bytes },
          `Wrote ${output}: ${frames} masks in ${bytes} bytes.`,
        );
      },
    );

  withExample(contours.command('decode'), 'contours decode actor.rlc -o actor/')
    .description("write an .rlc file's masks as PNG frames of 0 and 255")
    .argument('<file>', 'an .rlc file')
    .requiredOption('-o, --output <dir/>', 'the folder for the masks')
    .addOption(jsonOption())
    .action(async (file: string, { output, json }: { output: string; json?: boolean }) => {
      const { decodeMasks } = await import('../../pipeline/files/contour-files');
      const { frames } = await withTerminal((context) => decodeMasks(file, output, context));
      printResult(json, { output, frames }, `Wrote ${output}: ${frames} masks.`);
    });
}
