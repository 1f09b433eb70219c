import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { InputError } from '../../errors';
import { describeSize, isSameSize } from '../../image/geometry';
import { statInput } from '../../media/node/folders';
import { encodeMaskPicture, readPicture } from '../../media/node/picture-files';
import { refuseToOverwrite, writeWholeFile } from '../../media/node/whole-output';
import { segmentByStrokes } from '../../segment/graph-cut';
import { trimapFromPicture, OBJECT } from '../../segment/trimap';

/** Returns how many pixels are object. */
export async function segmentFile(imagePath: string, strokesPath: string, output: string): Promise<number> {
  if (extname(output).toLowerCase() !== '.png')
    throw new InputError(`A mask is written as PNG, so ${output} must end in .png.`);
  const inputs = [imagePath, strokesPath];
  await Promise.all(inputs.map(statInput));
  await refuseToOverwrite(output, inputs);
  const [picture, strokes] = await Promise.all(inputs.map(readPicture));
  if (!isSameSize(picture, strokes)) {
    throw new InputError(
      `${strokesPath} is ${describeSize(strokes)}, but ${imagePath} is ${describeSize(picture)}. Draw the strokes at the picture's size.`,
    );
  }
  const trimap = trimapFromPicture(strokes);
  if (!trimap.data.includes(OBJECT))
    throw new InputError(`${strokesPath} has no object strokes. Draw them in pure green (#00ff00).`);
  const mask = segmentByStrokes(picture, trimap);
  await writeWholeFile(output, async (scratch) => writeFile(scratch, await encodeMaskPicture(mask)));
  return mask.data.reduce((total, inside) => total + inside, 0);
}
