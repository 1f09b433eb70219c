import { RecentMap } from '@/lib/recent-map';
import type { ThumbnailsWorker } from '@/lib/workers/thumbnails.worker';

const HEIGHT = 48;
const KEPT = 400;

/** Small pictures of frames, made on request. */
export class Thumbnails {
  private readonly made = new RecentMap<number, ImageBitmap>(KEPT);
  private readonly waiting: { frame: number; deliver: (bitmap: ImageBitmap) => void }[] = [];
  private isWorking = false;

  constructor(private readonly worker: Pick<ThumbnailsWorker, 'thumbnail'>) {}

  /** Returns a function that withdraws the request. */
  request(frame: number, deliver: (bitmap: ImageBitmap) => void): () => void {
    const request = { frame, deliver };
    const ready = this.made.get(frame);
    if (ready) deliver(ready);
    else this.waiting.push(request);
    void this.work();
    return () =>
      void (this.waiting.includes(request) && this.waiting.splice(this.waiting.indexOf(request), 1));
  }

  private async work(): Promise<void> {
    if (this.isWorking) return;
    this.isWorking = true;
    for (let next = this.waiting.shift(); next; next = this.waiting.shift()) {
      // A frame that will not decode keeps its blank tile; the viewer says why.
      const bitmap =
        this.made.get(next.frame) ??
        (await this.worker.thumbnail(next.frame, HEIGHT).catch(() => undefined))?.bitmaps[0];
      if (!bitmap) continue;
      this.made.keep(next.frame, bitmap);
      next.deliver(bitmap);
    }
    this.isWorking = false;
  }
}
