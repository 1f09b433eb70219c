import { Option, type Command } from 'commander';
import { DEFAULT_FRAMES_PER_SECOND, type ExportOptions } from '../settings/export-options';
import { exportPresets } from '../settings/export-presets';
import {
  CUE_FORMAT,
  exportFields,
  exportFormats,
  exportSchema,
  type ExportField,
  type OptionName,
} from '../settings/export-schema';
import type { TypedEnds } from '../pipeline/export/moments';
import { frameOrMoment, frameRate, numberBetween, sizeCap } from './typed-options';

/** What a cue stream is decoded to unless another format is named. */
export const DECODED_FORMAT = 'half-sbs';

export interface OutputFlags extends Omit<Partial<ExportOptions>, keyof TypedEnds>, TypedEnds {
  /** An export preset's id. */
  readonly for?: string;
  readonly output?: string;
  readonly redis?: string;
  readonly json?: boolean;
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
  new Option('--fps <n>', 'frames a second, for a folder of frames; it may be a fraction')
    .argParser(frameRate)
    .default(DEFAULT_FRAMES_PER_SECOND);

export function withExample(command: Command, example: string): Command {
  return command.addHelpText('after', `\nExample:\n  relievo ${example}`);
}

function flagOf({ flag, description, allows, initial }: ExportField): Option {
  const isSwitch = allows === 'boolean';
  // The default is only told here, and applied later, so that --for can stand between it and the flag.
  const option = new Option(
    flag,
    initial === undefined || isSwitch ? description : `${description} (default: ${initial})`,
  );
  if (isSwitch) return option;
  if (allows === 'size') return option.argParser(sizeCap);
  if (!('min' in allows)) return option.choices(allows);
  if (flag.endsWith('<frame>')) return option.argParser(frameOrMoment(allows.max));
  if (option.optional) option.preset('1');
  return option.argParser(
    numberBetween(allows.min, allows.max, { ...allows, isPercent: flag.endsWith('<percent>') }),
  );
}

/** One of an export's options, for a command that exports only to measure. */
export function exportOption(name: OptionName): Option {
  const field: ExportField = exportSchema[name];
  return flagOf({ ...field, initial: undefined }).default(field.initial);
}

/** The options of every command that writes stereo. One that reads cues does not offer to write them. */
export function withOutputOptions(command: Command, { writesCues = true, namesOutput = true } = {}): Command {
  const presetIds = exportPresets.map(({ id }) => id);
  const decodedFormats = {
    allows: exportFormats.filter((format) => format !== CUE_FORMAT),
    initial: DECODED_FORMAT,
  };
  if (namesOutput)
    command.option(
      '-o, --output <path>',
      'an .mp4, .mkv or .mov; for frames a folder/, a .zip or a name with ####; a .gif; or for a photo .png, .jpg, .jps, .mpo, .heic or .exr (default: under the name that players match, beside the input if that is a file)',
    );
  command.addOption(
    new Option('--for <place>', 'the format, codec and quality that suit where it is watched').choices(
      presetIds,
    ),
  );
  for (const [name, field] of exportFields) {
    if (writesCues) command.addOption(flagOf(field));
    else if (!field.isForCuesOnly)
      command.addOption(flagOf(name === 'format' ? { ...field, ...decodedFormats } : field));
  }
  return command.addOption(redisOption()).addOption(jsonOption());
}
