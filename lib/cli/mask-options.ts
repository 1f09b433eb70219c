import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import type { Box } from '../image/geometry';
import type { Click } from '../segment/model/mask-model';

export interface MaskModelFlags {
  readonly maskModel?: string;
  readonly models: boolean;
}

const NUMBER = String.raw`\s*(\d{1,6}(?:\.\d+)?)\s*`;

export function maskModelOption(): Option {
  return new Option(
    '--mask-model <name|dir>',
    'the model that outlines subjects: an installed one, or a folder with an encoder and a decoder (default: the first that is installed)',
  );
}

export function noModelsOption(): Option {
  return new Option('--no-models', 'use no installed model').conflicts(['depthModel', 'maskModel']);
}

/** The folder of the model that was named, or else of the first that is installed. */
export async function maskModelFor({
  maskModel: named,
  models,
}: MaskModelFlags): Promise<string | undefined> {
  if (named !== undefined && (/[/\\]/.test(named) || existsSync(named))) return resolve(named);
  if (!models) return undefined;
  const store = new (await import('../pipeline/models/model-store')).ModelStore();
  const model = await (named === undefined ? store.firstInstalled('masks') : store.named(named, 'masks'));
  if (!model) return undefined;
  if (named === undefined)
    process.stderr.write(
      `Outlines come from the installed model ${model.name}. --no-models leaves it out.\n`,
    );
  return store.folderOf(model);
}

/** Pixels are counted from 0, and a click lies in the middle of the one that it names. */
export function parseClick(text: string, isObject: boolean): Click {
  const [, x, y] = new RegExp(`^${NUMBER},${NUMBER}$`).exec(text) ?? [];
  if (y === undefined) throw new InvalidArgumentError('Give a pixel, as in 320,180.');
  return { x: Math.floor(Number(x)) + 0.5, y: Math.floor(Number(y)) + 0.5, isObject };
}

/** Two opposite corners, in any order. */
export function parseBox(text: string): Box {
  const corners = new RegExp(`^${NUMBER},${NUMBER},${NUMBER},${NUMBER}$`).exec(text)?.slice(1);
  const [x0, y0, x1, y1] = corners?.map((each) => Math.round(Number(each))) ?? [];
  if (!corners || x0 === x1 || y0 === y1)
    throw new InvalidArgumentError('Give two opposite corners, as in 100,50,400,300.');
  return {
    left: Math.min(x0, x1),
    top: Math.min(y0, y1),
    width: Math.abs(x1 - x0),
    height: Math.abs(y1 - y0),
  };
}
