import { expose } from 'comlink';
import { Outliner, type OutlinerCalls } from '../authoring/outliner';
import type { Size } from '../image/geometry';
import { indexVideo } from '../media/web/video-index';
import { WebVideo } from '../media/web/web-video';
import { inTurn } from './serial';

let video: WebVideo;
const outliner = new Outliner((frame) => video.source.pictureAt(frame));

const calls: OutlinerCalls = {
  snap: (...args) => outliner.snap(...args),
  wire: (...args) => outliner.wire(...args),
  fill: (...args) => outliner.fill(...args),
  change: (...args) => outliner.change(...args),
  prepare: (...args) => outliner.prepare(...args),
};

const api = inTurn({
  ...calls,
  async open(proxyUrl: string, size: Size): Promise<void> {
    video = await WebVideo.open(await indexVideo(proxyUrl, 'The footage'), size);
  },
});

export type OutlinerWorker = typeof api;
expose(api);
