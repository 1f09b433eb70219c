import type { Size } from '../image/geometry';
import type { Picture } from '../image/picture';

/** What a `FrameSource` reads from: a decoder that runs forwards from any frame, or files that can each be read alone. */
export interface FrameSupply {
  readonly name: string;
  readonly size: Size;
  readonly frameCount: number;
  readonly pictureAt?: (frame: number) => Picture | Promise<Picture>;
  pictures(from: number): AsyncIterable<{ readonly content: Picture }>;
}

/** Decoding on is quicker than seeking over this many frames. */
const SHORT_SKIP = 48;
/** Reading a file takes several turns of the event loop, and a busy caller allows about one a frame. */
const FILES_AHEAD = 6;

/**
 * Footage whose frames can be had in any order. The latest are kept, up to `keptBytes`. Going backwards, a video is
 * decoded in runs that fill the cache, so that one seek serves many frames. Pictures must not be drawn over.
 */
export class FrameSource {
  /** In the order of their last use. */
  private readonly kept = new Map<number, Promise<Picture>>();
  private readonly capacity: number;
  private decoder?: AsyncIterator<{ readonly content: Picture }>;
  private nextDecoded = 0;
  private lastAsked = -1;
  /** A decoder does one thing at a time, so reads queue. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly supply: FrameSupply,
    keptBytes = 0,
  ) {
    this.capacity = Math.max(1, Math.floor(keptBytes / (4 * supply.size.width * supply.size.height)));
  }

  /** With a cache, what comes next in the direction of travel is then read while the caller works. */
  readonly pictureAt = (frame: number): Promise<Picture> => {
    const step = frame === this.lastAsked - 1 ? -1 : 1;
    const isTravelling = frame === this.lastAsked + step;
    this.lastAsked = frame;
    const picture = this.read(frame, step);
    const ahead = isTravelling ? Math.min(this.supply.pictureAt ? FILES_AHEAD : 1, this.capacity - 1) : 0;
    for (let next = frame + step; Math.abs(next - frame) <= ahead; next += step)
      if (next >= 0 && next < this.supply.frameCount) void this.read(next, step);
    return picture;
  };

  async close(): Promise<void> {
    await this.queue;
    await this.closeDecoder();
  }

  /** A failure in reading ahead is met again, and reported, if that frame is really asked for. */
  private read(frame: number, step: number): Promise<Picture> {
    const { pictureAt } = this.supply;
    if (pictureAt) {
      const picture = this.kept.get(frame) ?? Promise.resolve(frame).then(pictureAt);
      this.keep(frame, picture);
      picture.catch(() => this.kept.delete(frame));
      return picture;
    }
    const picture = this.queue.then(() => this.recall(frame) ?? this.decodeUpTo(frame, step));
    this.queue = picture.catch(() => this.closeDecoder()).catch(() => undefined);
    return picture;
  }

  private recall(frame: number): Promise<Picture> | undefined {
    const picture = this.kept.get(frame);
    if (picture) this.keep(frame, picture);
    return picture;
  }

  private async decodeUpTo(frame: number, step: number): Promise<Picture> {
    if (!this.decoder || frame < this.nextDecoded || frame >= this.nextDecoded + SHORT_SKIP) {
      await this.closeDecoder();
      this.nextDecoded = step < 0 ? Math.max(0, frame - this.capacity + 1) : frame;
      this.decoder = this.supply.pictures(this.nextDecoded)[Symbol.asyncIterator]();
    }
    for (;;) {
      const next = await this.decoder.next();
      if (next.done) throw new Error(`${this.supply.name} has no frame ${frame}.`);
      const decoded = this.nextDecoded++;
      this.keep(decoded, Promise.resolve(next.value.content));
      if (decoded === frame) return next.value.content;
    }
  }

  private keep(frame: number, picture: Promise<Picture>): void {
    this.kept.delete(frame);
    this.kept.set(frame, picture);
    for (const oldest of this.kept.keys()) if (this.kept.size > this.capacity) this.kept.delete(oldest);
  }

  private async closeDecoder(): Promise<void> {
    const { decoder } = this;
    this.decoder = undefined;
    await decoder?.return?.();
  }
}
