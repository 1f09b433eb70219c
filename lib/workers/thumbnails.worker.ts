import { expose, transfer } from 'comlink';
import { halved } from '../image/convert';
import { using } from '../image/frame';
import type { Size } from '../image/geometry';
import { indexVideo } from '../media/web/video-index';
import { WebVideo } from '../media/web/web-video';
import { bitmapOf } from './bitmap';
import { inTurn } from './serial';

let video: WebVideo;

const api = inTurn({
  async open(proxyUrl: string, size: Size): Promise<void> {
    video = await WebVideo.open(await indexVideo(proxyUrl, 'The footage'), size);
  },

  /** No less than `height` high, and under twice that. */
  async thumbnail(frame: number, height: number): Promise<{ bitmaps: ImageBitmap[] }> {
    let small = await video.source.frameAt(frame);
    while (small.height >= 2 * height) small = using(small, halved);
    const bitmaps = [await using(small, bitmapOf)];
    return transfer({ bitmaps }, bitmaps);
  },
});

export type ThumbnailsWorker = typeof api;
expose(api);
