import { expose } from 'comlink';
import { Outliner, type OutlinerCalls } from '../authoring/outliner';
import type { Size } from '../image/geometry';
import { servedMaskModel } from '../media/web/served-mask-model';
import { indexVideo } from '../media/web/video-index';
import { WebVideo } from '../media/web/web-video';
import { inTurn } from './serial';

let outliner: Outliner;

const calls: Omit<OutlinerCalls, 'cropsReady'> = {
  snap: (...args) => outliner.snap(...args),
  wire: (...args) => outliner.wire(...args),
  fill: (...args) => outliner.fill(...args),
  change: (...args) => outliner.change(...args),
  preview: (...args) => outliner.preview(...args),
  reshape: (...args) => outliner.reshape(...args),
  prepare: (...args) => outliner.prepare(...args),
  prepareClicks: (...args) => outliner.prepareClicks(...args),
};

const queued = inTurn({
  ...calls,
  async open(proxyUrl: string, size: Size, projectUrl: string): Promise<void> {
    const video = await WebVideo.open(await indexVideo(proxyUrl, 'The footage'), size);
    outliner = new Outliner(video.source.pictureAt, servedMaskModel(projectUrl));
  },
});

const api = {
  ...queued,
  cropsReady: (): Promise<void> => outliner.cropsReady(),
  change(...args: Parameters<OutlinerCalls['change']>): ReturnType<OutlinerCalls['change']> {
    outliner.makeWayFor(args[1], args[2]);
    return queued.change(...args);
  },
};

export type OutlinerWorker = typeof api;
expose(api);
