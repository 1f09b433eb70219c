import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { InputError } from '../../errors';
import { describeSize, isSameSize } from '../../image/geometry';
import { maskArea, type Mask } from '../../image/mask';
import { statInput } from '../../media/node/folders';
import { encodeMaskPicture, readPicture } from '../../media/node/picture-files';
import { refuseToOverwrite, writeWholeFile } from '../../media/node/whole-output';
import { segmentByStrokes } from '../../segment/graph-cut';
import type { Prompt } from '../../segment/model/mask-model';
import { trimapFromPicture, OBJECT } from '../../segment/trimap';
import { withMaskModel } from '../models/mask-files';
import { checkPrompt, clickedMask } from './clicked-mask';

async function checkFiles(inputs: readonly string[], output: string): Promise<void> {
  if (extname(output).toLowerCase() !== '.png')
    throw new InputError(`A mask is written as PNG, so ${output} must end in .png.`);
  await Promise.all(inputs.map(statInput));
  await refuseToOverwrite(output, inputs);
}

async function write(mask: Mask, output: string): Promise<number> {
  await writeWholeFile(output, async (scratch) => writeFile(scratch, await encodeMaskPicture(mask)));
  return maskArea(mask);
}

/** Returns how many pixels are object. */
export async function segmentFileByClicks(
  imagePath: string,
  prompt: Prompt,
  modelFolder: string | undefined,
  output: string,
): Promise<number> {
  await checkFiles([imagePath], output);
  const picture = await readPicture(imagePath);
  checkPrompt(prompt, imagePath, picture);
  return write(
    await withMaskModel(
      modelFolder,
      () => picture,
      (model) => clickedMask(picture, prompt, { model }),
    ),
    output,
  );
}

/** Returns how many pixels are object. */
export async function segmentFile(imagePath: string, strokesPath: string, output: string): Promise<number> {
  const inputs = [imagePath, strokesPath];
  await checkFiles(inputs, output);
  const [picture, strokes] = await Promise.all(inputs.map(readPicture));
  if (!isSameSize(picture, strokes)) {
    throw new InputError(
      `${strokesPath} is ${describeSize(strokes)}, but ${imagePath} is ${describeSize(picture)}. Draw the strokes at the picture's size.`,
    );
  }
  const trimap = trimapFromPicture(strokes);
  if (!trimap.data.includes(OBJECT))
    throw new InputError(`${strokesPath} has no object strokes. Draw them in pure green (#00ff00).`);
  return write(segmentByStrokes(picture, trimap), output);
}
