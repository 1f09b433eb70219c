import { InvalidArgumentError, Option, type Command } from 'commander';
import { cueMethods } from '../codec/contours';
import { stereoParams } from '../depth/scene';
import { MAX_ROI_STRENGTH, MAX_TOLERANCE } from '../limits';
import {
  CUE_FORMAT,
  DEFAULT_EXPORT,
  DEFAULT_FRAMES_PER_SECOND,
  exportFormats,
  X264_PRESETS,
  type ExportOptions,
} from '../pipeline/export-options';

export interface OutputFlags extends ExportOptions {
  readonly output: string;
  readonly json?: boolean;
}

export function numberBetween(min: number, max: number, { isWhole = false } = {}): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (value >= min && value <= max && (!isWhole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${isWhole ? 'whole ' : ''}number from ${min} to ${max}.`);
  };
}

export const frameNumber = numberBetween(0, 1e9, { isWhole: true });

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export const dataOption = (): Option =>
  new Option('--data <dir>', "where projects are kept (default: $RELIEVO_DATA, or the user's data folder)");
export const jsonOption = (): Option => new Option('--json', 'print the result as one JSON object');
export const fpsOption = (): Option =>
  new Option('--fps <n>', 'frames a second, for a folder of frames')
    .argParser(numberBetween(0.1, 1000))
    .default(DEFAULT_FRAMES_PER_SECOND);

export function withExample(command: Command, example: string): Command {
  return command.addHelpText('after', `\nExample:\n  relievo ${example}`);
}

/** The options of every command that writes stereo. One that reads cues does not offer to write them. */
export function withOutputOptions(command: Command, { writesCues = true } = {}): Command {
  const { parallax, convergence } = stereoParams;
  const formats = exportFormats.filter((format) => writesCues || format !== CUE_FORMAT);
  command
    .requiredOption(
      '-o, --output <path>',
      'an .mp4, .mkv, .mov, .png or .jpg file, or a folder/ for PNG frames',
    )
    .addOption(
      new Option('--format <name>', 'what to write')
        .choices(formats)
        .default(writesCues ? CUE_FORMAT : 'half-sbs'),
    )
    .option(
      '--parallax <percent>',
      'the whole far-to-near range, in percent of the width',
      numberBetween(parallax.min, parallax.max),
    )
    .option(
      '--convergence <depth>',
      'the depth that lies on the screen, from 0 (far) to 1 (near)',
      numberBetween(convergence.min, convergence.max),
    )
    .option(
      '--crf <n>',
      'picture quality, as in x264: lower is better',
      numberBetween(0, 51),
      DEFAULT_EXPORT.crf,
    )
    .addOption(
      new Option('--preset <name>', 'encoding effort, as in x264')
        .choices(X264_PRESETS)
        .default(DEFAULT_EXPORT.preset),
    );
  command
    .option('--from <frame>', 'the first frame to write', frameNumber)
    .option('--to <frame>', 'the last frame to write', frameNumber);
  if (writesCues) {
    command
      .addOption(
        new Option('--contours <method>', 'how outlines are coded')
          .choices(cueMethods.names)
          .default(DEFAULT_EXPORT.contours),
      )
      .option(
        '--roi <qp>',
        'how much finer regions of interest are quantized; 0 is off',
        numberBetween(0, MAX_ROI_STRENGTH),
        DEFAULT_EXPORT.roi,
      )
      .option(
        '--tolerance <pixels>',
        'how far a wrong pixel may lie from a true one of its label; 0 keeps masks exact',
        numberBetween(0, MAX_TOLERANCE),
        DEFAULT_EXPORT.tolerance,
      );
  }
  return command.addOption(jsonOption());
}
