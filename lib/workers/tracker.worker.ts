import { expose } from 'comlink';
import { SpanRunner, type ClaimsOn, type SpanRequest } from '../authoring/span-runner';
import type { Size } from '../image/geometry';
import { servedMaskModel } from '../media/web/served-mask-model';
import { indexVideo } from '../media/web/video-index';
import { WebVideo } from '../media/web/web-video';
import { inTurn } from './serial';

let runner: SpanRunner;

const api = inTurn({
  async open(proxyUrl: string, size: Size, projectUrl: string, claimsOn: ClaimsOn): Promise<void> {
    const video = await WebVideo.open(await indexVideo(proxyUrl, 'The footage'), size);
    runner = new SpanRunner(video.source.pictureAt, claimsOn, servedMaskModel(projectUrl));
  },
  next: (span: SpanRequest) => runner.next(span),
});

export type TrackerWorker = typeof api;
expose(api);
