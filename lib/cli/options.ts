import { InvalidArgumentError, Option, type Command } from 'commander';
import { cueMethodNames } from '../codec/contours/names';
import type { NumberParam } from '../depth/params';
import { stereoParams } from '../depth/scene';
import { MAX_ROI_STRENGTH, MAX_TOLERANCE } from '../limits';
import { codecNames } from '../codec/video-names';
import {
  CHROMAS,
  CUE_FORMAT,
  DEPTH_BITS,
  DEFAULT_EXPORT,
  DEFAULT_FRAMES_PER_SECOND,
  exportFormats,
  X264_PRESETS,
  type ExportOptions,
} from '../settings/export-options';
import { exportPresets } from '../settings/export-presets';
import { EFFORTS } from '../stereo/view';

/** What a cue stream is decoded to unless another format is named. */
export const DECODED_FORMAT = 'half-sbs';

export interface OutputFlags extends Partial<ExportOptions> {
  /** An export preset's id. */
  readonly for?: string;
  readonly output: string;
  readonly redis?: string;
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
export const redisOption = (
  description = 'hand the segments to workers, which must see the same files at the same paths',
): Option => new Option('--redis <url>', description);
export const jsonOption = (): Option => new Option('--json', 'print the result as one JSON object');
export const fpsOption = (): Option =>
  new Option('--fps <n>', 'frames a second, for a folder of frames')
    .argParser(numberBetween(0.1, 1000))
    .default(DEFAULT_FRAMES_PER_SECOND);

export function withExample(command: Command, example: string): Command {
  return command.addHelpText('after', `\nExample:\n  relievo ${example}`);
}

export const presetOption = (): Option =>
  new Option('--preset <name>', 'encoding effort, as in x264')
    .choices(X264_PRESETS)
    .default(DEFAULT_EXPORT.preset);
export const contoursOption = (): Option =>
  new Option('--contours <method>', 'how outlines are coded; auto and points play flat in some browsers')
    .choices(cueMethodNames)
    .default(DEFAULT_EXPORT.contours);
export const roiOption = (): Option =>
  new Option('--roi <qp>', 'how much finer regions of interest are quantized; 0 is off')
    .argParser(numberBetween(0, MAX_ROI_STRENGTH))
    .default(DEFAULT_EXPORT.roi);

/** The options of every command that writes stereo. One that reads cues does not offer to write them. */
export function withOutputOptions(command: Command, { writesCues = true } = {}): Command {
  const formats = exportFormats.filter((format) => writesCues || format !== CUE_FORMAT);
  const choice = (flag: string, description: string, choices: readonly string[]): Option =>
    new Option(flag, description).choices(choices);
  const between = ({ min, max }: NumberParam): ((text: string) => number) => numberBetween(min, max);
  command
    .requiredOption(
      '-o, --output <path>',
      'an .mp4, .mkv or .mov; a folder/ for PNG frames; or for a photo .png, .jpg, .jps, .mpo or .gif',
    )
    .addOption(
      choice(
        '--for <place>',
        'the format, codec and quality that suit where it is watched',
        exportPresets.map(({ id }) => id),
      ),
    )
    .addOption(
      choice(
        '--format <name>',
        `what to write (default: ${writesCues ? CUE_FORMAT : DECODED_FORMAT})`,
        formats,
      ),
    )
    .option(
      '--parallax <percent>',
      'the whole far-to-near range, in percent of the width',
      between(stereoParams.parallax),
    )
    .option(
      '--convergence <depth>',
      'the depth that lies on the screen, from 0 (far) to 1 (near)',
      between(stereoParams.convergence),
    )
    .option(
      '--left-window <percent>',
      'how far the left edge floats in front of the screen',
      between(stereoParams.leftWindow),
    )
    .option('--right-window <percent>', 'the same for the right edge', between(stereoParams.rightWindow))
    .option(
      '--crf <n>',
      `picture quality, as in x264: lower is better (default: ${DEFAULT_EXPORT.crf})`,
      numberBetween(0, 51),
    )
    .addOption(presetOption())
    .addOption(
      choice(
        '--synthesis <effort>',
        'how well gaps are filled (default: by the preset, and best for a photo)',
        EFFORTS,
      ),
    )
    .addOption(choice('--codec <name>', `of a video (default: ${DEFAULT_EXPORT.codec})`, codecNames))
    .addOption(
      choice(
        '--chroma <sampling>',
        '444 keeps anaglyphs and rows from bleeding, but fewer devices play it',
        CHROMAS,
      ),
    )
    .addOption(
      choice('--bits <n>', 'of the depth format, as far as the file has room', DEPTH_BITS).default(
        DEFAULT_EXPORT.bits,
      ),
    )
    .option('--no-tags', 'leave out the stereo tags, on which some flat players show one eye')
    .option('--from <frame>', 'the first frame to write', frameNumber)
    .option('--to <frame>', 'the last frame to write', frameNumber);
  if (writesCues) {
    command
      .addOption(contoursOption())
      .addOption(roiOption())
      .option(
        '--tolerance <pixels>',
        'how far a wrong pixel may lie from a true one of its label; 0 keeps masks exact',
        numberBetween(0, MAX_TOLERANCE),
        DEFAULT_EXPORT.tolerance,
      );
  }
  return command.addOption(redisOption()).addOption(jsonOption());
}
