import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { InputError } from '../../errors';
import { describeSize, isSameSize, type Size } from '../../image/geometry';
import { planeOf } from '../../image/plane';
import { openDepthFootage } from '../../media/node/depth-footage';
import { statInput } from '../../media/node/folders';
import { encodePicture, readPicture } from '../../media/node/picture-files';
import { refuseToOverwrite, writeWholeFile } from '../../media/node/whole-output';
import { viewBetween, type Camera } from '../../stereo/cameras';
import { outputFor } from '../export/output';

export interface CameraFiles {
  readonly picture: string;
  readonly disparity: string;
}

function checkSize(path: string, size: Size, otherPath: string, other: Size): void {
  if (!isSameSize(size, other))
    throw new InputError(
      `${basename(path)} is ${describeSize(size)}, but ${basename(otherPath)} is ${describeSize(other)}. They must be one size.`,
    );
}

async function readCamera(files: CameraFiles, scale: number): Promise<Camera> {
  await statInput(files.picture);
  const picture = await readPicture(files.picture);
  const { first: map } = await openDepthFootage(files.disparity);
  checkSize(files.disparity, map, files.picture, picture);
  const disparity = planeOf(map, (pixel) =>
    Number.isFinite(map.data[pixel]) ? Math.max(0, scale * map.data[pixel]) : 0,
  );
  if (!disparity.data.some(Boolean))
    throw new InputError(
      `${basename(files.disparity)} is all 0, which means unknown. Give a disparity map with some values in it.`,
    );
  return { picture, disparity, step: map.bits === 32 ? 0 : scale };
}

/** `scale` turns the maps' values into pixels. */
export async function writeView(
  left: CameraFiles,
  right: CameraFiles | undefined,
  { scale, position }: { scale: number; position: number },
  path: string,
): Promise<void> {
  const output = outputFor(path);
  if (output.kind !== 'still' || output.format === 'exr')
    throw new InputError(`A view is one picture, so ${path} must end in .png or .jpg.`);
  await refuseToOverwrite(
    path,
    [left, right].flatMap((files) => (files ? [files.picture, files.disparity] : [])),
  );
  const first = await readCamera(left, scale);
  const second = right && (await readCamera(right, scale));
  if (right && second) checkSize(right.picture, second.picture, left.picture, first.picture);
  const bytes = await encodePicture(viewBetween(first, position, second), output.format);
  await writeWholeFile(path, (scratch) => writeFile(scratch, bytes));
}
