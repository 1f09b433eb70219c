import { expose } from 'comlink';
import { SpanRunner, type SpanRequest } from '../authoring/span-runner';
import type { Size } from '../image/geometry';
import { indexVideo } from '../media/web/video-index';
import { WebVideo } from '../media/web/web-video';
import { inTurn } from './serial';

let video: WebVideo;
const runner = new SpanRunner((frame) => video.source.pictureAt(frame));

const api = inTurn({
  async open(proxyUrl: string, size: Size): Promise<void> {
    video = await WebVideo.open(await indexVideo(proxyUrl, 'The footage'), size);
  },
  next: (span: SpanRequest) => runner.next(span),
});

export type TrackerWorker = typeof api;
expose(api);
