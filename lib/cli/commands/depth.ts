import { Option, type Command } from 'commander';
import { depthMethodNames, USUAL_GROUP_FRAMES } from '../../codec/depth/names';
import { MAX_GOP_FRAMES } from '../../limits';
import type { DepthEncoding } from '../../pipeline/files/depth-files';
import { plural } from '../../words';
import { jsonOption, withExample } from '../options';
import { numberBetween } from '../typed-options';
import { printResult, withTerminal } from '../terminal';

const ENCODE_EXAMPLE = 'depth encode depth/ --psnr 48 -o depth.rld';

interface EncodeFlags extends DepthEncoding {
  readonly output: string;
  readonly lossless?: boolean;
  readonly json?: boolean;
}

export function addDepth(program: Command): void {
  const depth = withExample(program.command('depth'), ENCODE_EXAMPLE).description(
    'compress depth maps, with sharp edges',
  );

  withExample(depth.command('encode'), ENCODE_EXAMPLE)
    .description('write depth maps of 8 or 16 bits as one .rld file')
    .argument('<input>', 'a grey picture, a folder of them, or a video')
    .requiredOption('-o, --output <file.rld>', 'the file to write')
    .addOption(new Option('--lossless', 'keep every level').conflicts(['psnr', 'bpp']))
    .addOption(
      new Option('--psnr <db>', 'the least quality of any frame')
        .argParser(numberBetween(1, 200))
        .conflicts('bpp'),
    )
    .addOption(
      new Option('--bpp <n>', 'the most bits a pixel, over the whole file').argParser(
        numberBetween(1e-6, 64),
      ),
    )
    .addOption(new Option('--method <name>', 'how depth is coded').choices(depthMethodNames).default('auto'))
    .option(
      '--group <frames>',
      'how many frames are coded together; 1 codes each alone',
      numberBetween(1, MAX_GOP_FRAMES, { isWhole: true }),
      USUAL_GROUP_FRAMES,
    )
    .addOption(jsonOption())
    .action(async (input: string, { output, lossless, json, ...encoding }: EncodeFlags, command: Command) => {
      if (!lossless && encoding.psnr === undefined && encoding.bpp === undefined)
        command.error('error: give one of --lossless, --psnr and --bpp');
      const { encodeDepth } = await import('../../pipeline/files/depth-files');
      const result = await withTerminal((context) =>
        encodeDepth(input, output, { ...encoding, ...(lossless && { psnr: Infinity }) }, context),
      );
      const quality = result.psnr === undefined ? 'lossless' : `${result.psnr.toFixed(2)} dB`;
      printResult(
        json,
        { output, method: encoding.method, ...result },
        `Wrote ${output}: ${plural(result.frames, 'frame')} in ${result.bytes} bytes, ${result.bpp.toPrecision(3)} bits a pixel, ${quality}.`,
      );
    });

  withExample(depth.command('decode'), 'depth decode depth.rld -o depth/')
    .description("write an .rld file's maps as grey PNG pictures, at the bits that they had")
    .argument('<file>', 'an .rld file')
    .requiredOption('-o, --output <path>', 'a .png file, or a folder/ for frames')
    .addOption(jsonOption())
    .action(async (file: string, { output, json }: { output: string; json?: boolean }) => {
      const { decodeDepth } = await import('../../pipeline/files/depth-files');
      const { frames } = await withTerminal((context) => decodeDepth(file, output, context));
      printResult(json, { output, frames }, `Wrote ${output}: ${plural(frames, 'frame')}.`);
    });
}
