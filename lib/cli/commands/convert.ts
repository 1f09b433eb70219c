import { basename, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import type { NearEnd } from '../../depth/pixels';
import {
  depthPresets,
  FITS,
  INPUT_SIDES,
  NORMALIZATIONS,
  OUTPUTS,
  presetForFile,
  type DepthSettings,
} from '../../learned/depth/settings';
import {
  collect,
  fpsOption,
  numberBetween,
  withExample,
  withOutputOptions,
  type OutputFlags,
} from '../options';
import { runExport } from '../run-export';

interface ConvertFlags extends OutputFlags {
  readonly masks?: string[];
  readonly depth?: string;
  readonly depthNear?: NearEnd;
  readonly depthModel?: string;
  readonly depthPreset?: string;
  readonly depthSize?: number;
  readonly depthFits?: DepthSettings['fits'];
  readonly depthMultiple?: number;
  readonly depthValues?: DepthSettings['normalization'];
  readonly depthOutput?: DepthSettings['output'];
  readonly fps: number;
  readonly bars: boolean;
}

function depthFor(
  flags: ConvertFlags,
): { path: string; near?: NearEnd; settings?: DepthSettings } | undefined {
  const { depth, depthModel: path } = flags;
  if (path === undefined)
    return depth === undefined ? undefined : { path: resolve(depth), near: flags.depthNear };
  const { settings } =
    depthPresets.find(({ id }) => id === flags.depthPreset) ?? presetForFile(basename(path));
  return {
    path: resolve(path),
    settings: {
      size: flags.depthSize ?? settings.size,
      fits: flags.depthFits ?? settings.fits,
      multiple: flags.depthMultiple ?? settings.multiple,
      normalization: flags.depthValues ?? settings.normalization,
      output: flags.depthOutput ?? settings.output,
    },
  };
}

export function addConvert(program: Command): void {
  withOutputOptions(
    withExample(program.command('convert'), 'convert clip.mp4 --masks actor/ -o clip.cue.mp4'),
  )
    .description('turn footage into stereo, with no project')
    .argument('<input>', 'a video, a photo, or a folder of frames')
    .option(
      '--masks <dir>',
      'a mask for each frame: one region, standing on the background; repeat it from back to front',
      collect,
    )
    .option(
      '--depth <input>',
      "the background's depth, a map for each frame at any size: a grey video, a picture or a folder of PNG or EXR",
    )
    .addOption(
      new Option(
        '--depth-near <end>',
        "which end of --depth is near (default: white, or black for an EXR's Z channel)",
      ).choices(['white', 'black']),
    )
    .addOption(
      new Option('--depth-model <file>', "an ONNX model that estimates the background's depth").conflicts(
        'depth',
      ),
    )
    .addOption(
      new Option(
        '--depth-preset <name>',
        "its kind (default: by the file's name, or else the first)",
      ).choices(depthPresets.map(({ id }) => id)),
    )
    .option(
      '--depth-size <pixels>',
      'the size of its input',
      numberBetween(INPUT_SIDES.min, INPUT_SIDES.max, { isWhole: true }),
    )
    .addOption(new Option('--depth-fits <side>', 'the side of the picture that has that size').choices(FITS))
    .option(
      '--depth-multiple <n>',
      'what each side must be a multiple of',
      numberBetween(1, 64, { isWhole: true }),
    )
    .addOption(
      new Option(
        '--depth-values <kind>',
        'its input: normalized as for ImageNet, −1 to 1, 0 to 1, or 0 to 255',
      ).choices(Object.keys(NORMALIZATIONS)),
    )
    .addOption(new Option('--depth-output <kind>', 'what it gives').choices(OUTPUTS))
    .addOption(fpsOption())
    .option('--no-bars', 'give black bars depth like the rest of the picture')
    .action((input: string, flags: ConvertFlags) =>
      runExport(flags, {
        kind: 'masks',
        path: resolve(input),
        masks: (flags.masks ?? []).map((path) => resolve(path)),
        framesPerSecond: flags.fps,
        depth: depthFor(flags),
        keepsBars: flags.bars,
      }),
    );
}
