import { expose, transfer } from 'comlink';
import type { Size } from '../image/geometry';
import { halvePicture } from '../image/picture';
import { WebVideo } from '../media/web/web-video';
import { indexVideo } from '../media/web/video-index';
import { bitmapOf } from './bitmap';
import { inTurn } from './serial';

let reader: WebVideo;

const api = inTurn({
  async open(proxyUrl: string, size: Size): Promise<void> {
    reader = await WebVideo.open(await indexVideo(proxyUrl, 'The footage'), size);
  },

  /** No less than `height` high, and under twice that. */
  async thumbnail(frame: number, height: number): Promise<{ bitmaps: ImageBitmap[] }> {
    let picture = await reader.pictureAt(frame);
    while (picture.height >= 2 * height) picture = halvePicture(picture);
    const bitmaps = [await bitmapOf(picture)];
    return transfer({ bitmaps }, bitmaps);
  },
});

export type ThumbnailsWorker = typeof api;
expose(api);
