import { shallow } from 'zustand/shallow';
import { RecentMap } from '@/lib/recent-map';

const KEPT = 400;

/** Whatever a picture depends on beside its frame. It is made again when that changes. */
type Basis = readonly unknown[];

interface Request {
  readonly frame: number;
  readonly basis?: Basis;
  deliver?: (bitmap: ImageBitmap) => void;
}

export function drawBitmap(canvas: HTMLCanvasElement | null, bitmap: ImageBitmap): void {
  if (!canvas) return;
  canvas.width = bitmap.width;
  canvas.height = bitmap.height;
  canvas.getContext('2d')?.drawImage(bitmap, 0, 0);
}

/** Small pictures of frames, made on request. */
export class Thumbnails {
  private readonly made = new RecentMap<number, { bitmap: ImageBitmap; basis?: Basis }>(KEPT);
  private readonly waiting: Request[] = [];
  private isWorking = false;

  constructor(private readonly make: (frame: number) => Promise<{ bitmaps: ImageBitmap[] }>) {}

  /** One that is out of date is delivered first. Returns a function that withdraws the request. */
  request(frame: number, deliver: (bitmap: ImageBitmap) => void, basis?: Basis): () => void {
    const request: Request = { frame, basis, deliver };
    const ready = this.made.get(frame);
    if (ready) deliver(ready.bitmap);
    if (!this.upToDate(request)) this.waiting.push(request);
    void this.work();
    return () => void (request.deliver = undefined);
  }

  private upToDate({ frame, basis }: Request): ImageBitmap | undefined {
    const ready = this.made.get(frame);
    return shallow(ready?.basis, basis) ? ready?.bitmap : undefined;
  }

  private async work(): Promise<void> {
    if (this.isWorking) return;
    this.isWorking = true;
    for (let next = this.waiting.shift(); next; next = this.waiting.shift()) {
      if (!next.deliver) continue;
      // A frame that will not decode keeps its blank tile; the viewer says why.
      const bitmap = this.upToDate(next) ?? (await this.make(next.frame).catch(() => undefined))?.bitmaps[0];
      if (!bitmap) continue;
      this.made.keep(next.frame, { bitmap, basis: next.basis });
      next.deliver?.(bitmap);
    }
    this.isWorking = false;
  }
}
