import { expose } from 'comlink';
import { SpanRunner, type SpanRequest } from '../authoring/span-runner';
import type { Size } from '../image/geometry';
import { WebVideo } from '../media/web/web-video';
import { indexVideo } from '../media/web/video-index';
import { inTurn } from './serial';

let reader: WebVideo;
const runner = new SpanRunner(async (frame) => {
  const picture = await reader.pictureAt(frame);
  return { ...picture, data: picture.data.slice() };
});

const api = inTurn({
  async open(proxyUrl: string, size: Size): Promise<void> {
    reader = await WebVideo.open(await indexVideo(proxyUrl, 'The footage'), size);
  },
  next: (span: SpanRequest) => runner.next(span),
});

export type TrackerWorker = typeof api;
expose(api);
