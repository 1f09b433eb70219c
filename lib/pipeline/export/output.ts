import { basename, dirname, extname } from 'node:path';
import { InputError } from '../../errors';
import type { Picture } from '../../image/picture';
import { containers, type Container } from '../../media/node/containers';
import { framePatternOf, type FramePattern } from '../../media/node/frame-patterns';
import type { PictureFormat } from '../../media/node/picture-files';
import { encodeGif, encodeJps, encodeMpo } from '../../media/node/stereo-photos';
import { namesFolder } from '../../media/node/whole-output';

type FrameFormat = PictureFormat | 'exr';

export type Output =
  | { readonly kind: 'movie'; readonly container: Container }
  | { readonly kind: 'still'; readonly format: FrameFormat }
  | {
      readonly kind: 'frames';
      readonly format: FrameFormat;
      readonly folder: string;
      readonly pattern?: FramePattern;
    }
  | StereoPhoto
  | { readonly kind: 'spatial photo' | 'zip' };

/** A file that has a layout of its own. */
interface StereoPhoto {
  readonly kind: 'stereo photo';
  readonly layout: string;
  readonly encode: (pictures: readonly Picture[]) => Promise<Uint8Array>;
}

const stereoPhotos: Readonly<Record<string, StereoPhoto | undefined>> = {
  '.jps': { kind: 'stereo photo', layout: 'cross', encode: encodeJps },
  '.mpo': { kind: 'stereo photo', layout: 'wiggle', encode: encodeMpo },
  '.gif': { kind: 'stereo photo', layout: 'wiggle', encode: encodeGif },
};

const stillFormats: Readonly<Record<string, FrameFormat | undefined>> = {
  '.png': 'png',
  '.jpg': 'jpeg',
  '.jpeg': 'jpeg',
  '.exr': 'exr',
};

/** A name that ends in a slash asks for PNG frames. Otherwise its extension decides, and a place for a number asks for frames. */
export function outputFor(path: string): Output {
  if (namesFolder(path)) return { kind: 'frames', format: 'png', folder: path };
  const extension = extname(path).toLowerCase();
  if (extension === '.zip') return { kind: 'zip' };
  if (extension === '.heic') return { kind: 'spatial photo' };
  const container = containers[extension];
  if (container) return { kind: 'movie', container };
  const format = stillFormats[extension];
  const pattern = framePatternOf(basename(path));
  // A photo's name may well end in one #.
  if (format && pattern && !/[^#]#\.\w+$/.test(path))
    return { kind: 'frames', format, folder: dirname(path), pattern };
  if (format) return { kind: 'still', format };
  const photo = stereoPhotos[extension];
  if (photo) return photo;
  const known = [...Object.keys({ ...containers, ...stillFormats, ...stereoPhotos }), '.heic', '.zip'].join(
    ', ',
  );
  throw new InputError(
    `Relievo cannot write ${path}. End the name with ${known}, or with / for a folder of frames.`,
  );
}
