import { InputError } from '../errors';
import { pictureOfFrame } from '../image/convert';
import { using, type Frame } from '../image/frame';
import type { Picture } from '../image/picture';

interface Supply {
  readonly name: string;
  readonly frameCount: number;
  /** Called whenever its `FrameSource` is closed. */
  close?(): Promise<void>;
}

/** Files, of which several may be read at once. */
interface FileSupply extends Supply {
  readonly frameAt: (frame: number) => Promise<Frame>;
}

/** A decoder that runs forwards from any frame. */
export interface StreamSupply extends Supply {
  frames(from: number): AsyncIterable<{ readonly content: Frame }>;
  /** For one that skips and seeks by itself: the first of the frames that it would decode on its way to one. */
  keyframeBefore?(frame: number): number;
}

/** What a `FrameSource` reads from. Of one that is both, it reads the files. */
export type FrameSupply = Partial<FileSupply & StreamSupply> & (FileSupply | StreamSupply);

/** Decoding on is quicker than seeking over this many frames. */
const SHORT_SKIP = 48;
/** Reading a file takes several turns of the event loop, and a busy caller allows about one a frame. */
const FILES_AHEAD = 6;

export class NoSuchFrameError extends InputError {
  constructor(name: string, frame: number) {
    super(`${name} has no frame ${frame}. It is damaged or cut short.`);
  }
}

const retained = (frame: Frame): Frame => frame.retain();
function releaseWhenRead(reading: Promise<Frame>): void {
  reading.then(
    (frame) => frame.release(),
    () => undefined,
  );
}

/**
 * Footage or depth whose frames can be had in any order, in Node or in a browser. The latest `capacity` are kept. Going
 * backwards, a video is decoded in runs that fill the cache, so that one seek serves many frames.
 */
export class FrameSource {
  /** In the order of their last use. */
  private readonly kept = new Map<number, Promise<Frame>>();
  private decoder?: AsyncIterator<{ readonly content: Frame }>;
  private nextDecoded = 0;
  private lastAsked = -1;
  /** A decoder does one thing at a time, so reads queue. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly supply: FrameSupply,
    private readonly capacity = 1,
    /** Whether what comes next in the direction of travel is read while the caller works. */
    private readonly readsAhead = true,
  ) {}

  /** The caller releases it, and must not draw over it. */
  readonly frameAt = (frame: number): Promise<Frame> => {
    const moved = frame - this.lastAsked;
    const step = moved === -1 || (moved < 0 && this.supply.keyframeBefore) ? -1 : 1;
    this.lastAsked = frame;
    const wanted = this.read(frame, step);
    const most = Math.min(this.supply.frameAt ? FILES_AHEAD : 1, this.capacity - 1);
    const ahead = this.readsAhead && moved === step ? most : 0;
    // A failure in reading ahead is met again, and reported, if that frame is really asked for.
    for (let next = frame + step; Math.abs(next - frame) <= ahead; next += step)
      if (next >= 0 && next < this.supply.frameCount) releaseWhenRead(this.read(next, step));
    return wanted;
  };

  /** A copy in RGB, which is the caller's own. */
  readonly pictureAt = async (frame: number): Promise<Picture> =>
    using(await this.frameAt(frame), pictureOfFrame);

  /** Hands over a frame that was decoded elsewhere, so that it need not be decoded here. */
  offer(frame: number, content: Frame): void {
    this.keep(frame, Promise.resolve(content.retain()));
  }

  /** Lets go of its frames and its decoder. It may still be used afterwards. */
  async close(): Promise<void> {
    await this.queue;
    const readings = [...this.kept.values()];
    this.kept.clear();
    readings.forEach(releaseWhenRead);
    await Promise.all([Promise.allSettled(readings), this.closeDecoder()]);
    await this.supply.close?.();
  }

  private read(frame: number, step: number): Promise<Frame> {
    const { frameAt } = this.supply;
    if (frameAt) return this.recall(frame) ?? this.readFile(frame, frameAt);
    const reading = this.queue.then(() => this.recall(frame) ?? this.decodeUpTo(frame, step));
    this.queue = reading.catch(() => this.closeDecoder()).catch(() => undefined);
    return reading;
  }

  private recall(frame: number): Promise<Frame> | undefined {
    const reading = this.kept.get(frame);
    if (!reading) return undefined;
    this.kept.delete(frame);
    this.kept.set(frame, reading);
    return reading.then(retained);
  }

  private readFile(frame: number, frameAt: (frame: number) => Promise<Frame>): Promise<Frame> {
    const reading = frameAt(frame);
    reading.catch(() => this.kept.get(frame) === reading && this.kept.delete(frame));
    this.keep(frame, reading);
    return reading.then(retained);
  }

  private async decodeUpTo(frame: number, step: number): Promise<Frame> {
    const mostSkipped = this.supply.keyframeBefore ? 0 : SHORT_SKIP;
    if (!this.decoder || frame < this.nextDecoded || frame > this.nextDecoded + mostSkipped) {
      await this.closeDecoder();
      const earliest = this.supply.keyframeBefore?.(frame) ?? 0;
      this.nextDecoded = step < 0 ? Math.max(earliest, frame - this.capacity + 1) : frame;
      this.decoder = (this.supply as StreamSupply).frames(this.nextDecoded)[Symbol.asyncIterator]();
    }
    for (;;) {
      const next = await this.decoder.next();
      if (next.done) throw new NoSuchFrameError(this.supply.name, frame);
      const decoded = this.nextDecoded++;
      this.offer(decoded, next.value.content);
      if (decoded === frame) return next.value.content.retain();
    }
  }

  private keep(frame: number, reading: Promise<Frame>): void {
    this.drop(frame);
    this.kept.set(frame, reading);
    for (const oldest of this.kept.keys()) if (this.kept.size > this.capacity) this.drop(oldest);
  }

  private drop(frame: number): void {
    const reading = this.kept.get(frame);
    this.kept.delete(frame);
    if (reading) releaseWhenRead(reading);
  }

  private async closeDecoder(): Promise<void> {
    const { decoder } = this;
    this.decoder = undefined;
    await decoder?.return?.();
  }
}
