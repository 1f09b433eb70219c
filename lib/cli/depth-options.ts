import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { NearEnd } from '../depth/pixels';
import { DEPTH_KINDS, type DepthChoices, type DepthKind, type ValueRange } from '../depth/reading';
import { paces, USUAL_PACE } from '../learned/depth/paces';
import {
  depthPresets,
  FITS,
  INPUT_SIDES,
  NORMALIZATIONS,
  OUTPUTS,
  presetForFile,
  presetNamed,
  type DepthPreset,
  type DepthSettings,
} from '../learned/depth/settings';
import type { KeyFile } from '../pipeline/drafts/key-files';
import type { MasksRecipe } from '../pipeline/sources/masks-source';
import { noModelsOption } from './mask-options';
import { parseDecimal } from '../settings/typed-values';
import { numberBetween } from './typed-options';

export interface DepthFlags {
  readonly depth?: string;
  readonly depthKey?: KeyFile[];
  readonly depthNear?: NearEnd;
  readonly depthChannel?: string;
  readonly depthKind?: DepthKind;
  readonly depthRange?: ValueRange;
  readonly depthModel?: string;
  readonly depthPace: string;
  readonly depthPreset?: string;
  readonly depthSize?: number;
  readonly depthFits?: DepthSettings['fits'];
  readonly depthMultiple?: number;
  readonly depthValues?: DepthSettings['normalization'];
  readonly depthOutput?: DepthSettings['output'];
  readonly models: boolean;
}

function collectKey(text: string, earlier: KeyFile[] = []): KeyFile[] {
  const [, frame, path] = /^(\d{1,9})=(.+)$/s.exec(text) ?? [];
  if (!path) throw new InvalidArgumentError('Give a frame and a file, as in 0=depth.png.');
  return [...earlier, { frame: Number(frame), path: resolve(path) }];
}

/** In either order. A comma may not also be the decimal mark. */
function parseRange(text: string): ValueRange {
  const ends = text.split(/[:;]|\.\./.test(text) ? /[:;]|\.\./ : ',').map(parseDecimal);
  if (ends.length !== 2 || !ends.every(Number.isFinite) || ends[0] === ends[1])
    throw new InvalidArgumentError('Give the values of the two ends, as in 0.5,20.');
  return { least: Math.min(...ends), most: Math.max(...ends) };
}

export function depthChoicesIn(flags: DepthFlags): DepthChoices {
  return {
    channel: flags.depthChannel,
    near: flags.depthNear,
    kind: flags.depthKind,
    range: flags.depthRange,
  };
}

/** The model that was named, or else the first that is installed. */
async function modelFor({
  depthModel: named,
}: DepthFlags): Promise<{ path: string; preset: DepthPreset } | undefined> {
  if (named !== undefined && (/[/\\]|\.onnx$/i.test(named) || existsSync(named)))
    return { path: resolve(named), preset: presetForFile(basename(named)) };
  const store = new (await import('../pipeline/models/model-store')).ModelStore();
  const model = await (named === undefined ? store.firstInstalled('depth') : store.named(named, 'depth'));
  if (!model) return undefined;
  if (named === undefined)
    process.stderr.write(`Depth comes from the installed model ${model.name}. --no-models leaves it out.\n`);
  return { path: await store.pathOf(model), preset: presetNamed(model.preset) };
}

export async function depthFor(flags: DepthFlags): Promise<MasksRecipe['depth']> {
  if (flags.depth !== undefined) return { path: resolve(flags.depth), ...depthChoicesIn(flags) };
  if (flags.depthKey) return { keys: flags.depthKey, ...depthChoicesIn(flags) };
  const model = flags.models ? await modelFor(flags) : undefined;
  if (!model) return undefined;
  const { settings } = flags.depthPreset ? presetNamed(flags.depthPreset) : model.preset;
  return {
    model: model.path,
    pace: flags.depthPace,
    settings: {
      size: flags.depthSize ?? settings.size,
      fits: flags.depthFits ?? settings.fits,
      multiple: flags.depthMultiple ?? settings.multiple,
      normalization: flags.depthValues ?? settings.normalization,
      output: flags.depthOutput ?? (flags.depthPreset ? settings.output : undefined),
      assumed: settings.output,
    },
  };
}

export function withDepthOptions(command: Command): Command {
  const options = [
    new Option(
      '--depth <input>',
      "the background's depth, at any size: a video, a picture, frames, a NumPy file or iw3's export",
    ),
    new Option('--depth-key <frame=file...>', 'a map for one frame, which is carried to the rest of its shot')
      .argParser(collectKey)
      .conflicts(['depth', 'depthModel']),
    new Option(
      '--depth-near <end>',
      "which end of those maps is near (default: white, or black for an EXR's Z channel)",
    ).choices(['white', 'black']),
    new Option(
      '--depth-channel <name>',
      'the EXR channel or layer, NumPy array, colour (R, G, B, A) or half (right, left, top, bottom) that holds them',
    ),
    new Option(
      '--depth-kind <kind>',
      'what their values step evenly in (default: distance for measurements with black near)',
    ).choices(DEPTH_KINDS),
    new Option(
      '--depth-range <a,b>',
      "the values at the two ends of the depth (default: black and white, or each shot's own for measurements)",
    ).argParser(parseRange),
    new Option(
      '--depth-model <name|file>',
      'the model that estimates depth: an installed one, or an ONNX file (default: the first that is installed)',
    ).conflicts('depth'),
    noModelsOption(),
    new Option('--depth-pace <pace>', 'how often the model is run; between, its depth is carried along')
      .choices(paces.map(({ id }) => id))
      .default(USUAL_PACE),
    new Option('--depth-preset <name>', "its kind (default: by the file's name, or else the first)").choices(
      depthPresets.map(({ id }) => id),
    ),
    new Option('--depth-size <pixels>', 'the size of its input').argParser(
      numberBetween(INPUT_SIDES.min, INPUT_SIDES.max, { isWhole: true }),
    ),
    new Option('--depth-fits <side>', 'the side of the picture that has that size').choices(FITS),
    new Option('--depth-multiple <n>', 'what each side must be a multiple of').argParser(
      numberBetween(1, 64, { isWhole: true }),
    ),
    new Option(
      '--depth-values <kind>',
      'its input: normalized as for ImageNet, −1 to 1, 0 to 1, or 0 to 255',
    ).choices(Object.keys(NORMALIZATIONS)),
    new Option(
      '--depth-output <kind>',
      'what it gives (default: found by trying it on the demo shot)',
    ).choices(OUTPUTS),
  ];
  for (const option of options) command.addOption(option);
  return command;
}
