import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../errors';
import type { Picture } from '../../image/picture';
import { FootageMaskModel } from '../../learned/masks/footage-model';
import { encoderRankOf, isDecoder, MaskNetwork } from '../../learned/masks/network';
import type { ModelSession } from '../../learned/session';
import { statInput } from '../../media/node/folders';
import { openModelFile } from './onnx';

/** One that gives several masks lets the artist step through part and whole. */
function maskCountOf({ session }: ModelSession): number {
  const scores = session.outputMetadata.find(({ name }) => name === 'iou_predictions');
  return scores?.isTensor ? Number(scores.shape.at(-1)) || 1 : 1;
}

/** The ONNX files in a mask model's folder. */
export async function filesOfMaskModel(folder: string): Promise<string[]> {
  if (!(await statInput(folder)).isDirectory())
    throw new InputError(
      `${folder} is a file. Give the folder that holds a mask model's encoder and decoder.`,
    );
  const names = (await readdir(folder)).filter((name) => /^[^.].*\.onnx$/i.test(name));
  return names.sort().map((name) => join(folder, name));
}

/** A folder holds an encoder and a decoder under any names. They are told apart by what they take. */
export async function openMaskNetwork(folder: string): Promise<MaskNetwork> {
  const files = await filesOfMaskModel(folder);
  const models: ModelSession[] = [];
  let used: ModelSession[] = [];
  try {
    for (const file of files) models.push(await openModelFile(file));
    const encoders = models.filter((model) => encoderRankOf(model) !== undefined);
    const decoder = models
      .filter(isDecoder)
      .sort((a, b) => maskCountOf(b) - maskCountOf(a))
      .at(0);
    if (encoders.length > 1) {
      const listed = encoders.map(({ name }) => name).join(' and ');
      throw new InputError(
        `${folder} has more than one encoder: ${listed}. Keep each model in a folder of its own.`,
      );
    }
    if (encoders.length === 0 || !decoder) {
      throw new InputError(
        `${folder} has no ${decoder ? 'encoder' : 'decoder'} of Segment Anything's kind. It must hold an encoder and a decoder, as .onnx files.`,
      );
    }
    used = [encoders[0], decoder];
    return new MaskNetwork(encoders[0], decoder);
  } finally {
    await Promise.all(
      models.filter((model) => !used.includes(model)).map(({ session }) => session.release()),
    );
  }
}

/** Runs `work` with the model in a folder at work on some footage, or with none if there is no folder. */
export async function withMaskModel<Result>(
  folder: string | undefined,
  pictureAt: (frame: number) => Picture | Promise<Picture>,
  work: (model?: FootageMaskModel) => Promise<Result>,
): Promise<Result> {
  if (folder === undefined) return work();
  const network = await openMaskNetwork(folder);
  return work(FootageMaskModel.of(network, pictureAt)).finally(() => network.release());
}
