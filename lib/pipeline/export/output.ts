import { extname } from 'node:path';
import { InputError } from '../../errors';
import type { Picture } from '../../image/picture';
import { containers, type Container } from '../../media/node/containers';
import type { PictureFormat } from '../../media/node/picture-files';
import { encodeGif, encodeJps, encodeMpo } from '../../media/node/stereo-photos';
import { namesFolder } from '../../media/node/whole-output';

export type Output =
  | { readonly kind: 'movie'; readonly container: Container }
  | { readonly kind: 'still'; readonly format: PictureFormat }
  | { readonly kind: 'frames' }
  | StereoPhoto
  | { readonly kind: 'zip' };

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

const stillFormats: Readonly<Record<string, PictureFormat | undefined>> = {
  '.png': 'png',
  '.jpg': 'jpeg',
  '.jpeg': 'jpeg',
};

/** A name that ends in a slash asks for PNG frames. Otherwise its extension decides. */
export function outputFor(path: string): Output {
  if (namesFolder(path)) return { kind: 'frames' };
  const extension = extname(path).toLowerCase();
  if (extension === '.zip') return { kind: 'zip' };
  const container = containers[extension];
  if (container) return { kind: 'movie', container };
  const format = stillFormats[extension];
  if (format) return { kind: 'still', format };
  const photo = stereoPhotos[extension];
  if (photo) return photo;
  const known = [...Object.keys({ ...containers, ...stillFormats, ...stereoPhotos }), '.zip'].join(', ');
  throw new InputError(
    `Relievo cannot write ${path}. End the name with ${known}, or with / for a folder of frames.`,
  );
}
