import { decodeMask, encodeMask } from '../codec/stored-mask';
import type { Picture } from '../image/picture';
import type { FrameRange } from '../project/document';
import type { Tracked } from '../project/tracks';
import { trackSpan, type Key, type TrackedFrame } from '../segment/track/span';

interface StoredKey {
  readonly frame: number;
  readonly mask: Uint8Array;
}

export interface SpanRequest extends FrameRange {
  readonly id: string;
  readonly before?: StoredKey;
  readonly after?: StoredKey;
}

/** Spans that can be half done at once. Each holds a few pictures. */
const MAX_OPEN = 4;

const unpack = (key?: StoredKey): Key | undefined => key && { frame: key.frame, mask: decodeMask(key.mask) };

/** Tracks a frame at a time, on request. So stopping is just not asking, and a span that was set aside goes on where it was. */
export class SpanRunner {
  private readonly open = new Map<string, AsyncGenerator<TrackedFrame, void>>();

  /** Pictures are kept, so each must be a new one. */
  constructor(private readonly pictureAt: (frame: number) => Picture | Promise<Picture>) {}

  /** Undefined once the span is done. */
  async next({ id, first, last, before, after }: SpanRequest): Promise<Tracked | undefined> {
    const name = `${id} ${first} ${last}`;
    const frames =
      this.open.get(name) ??
      trackSpan({ first, last, before: unpack(before), after: unpack(after) }, this.pictureAt);
    this.open.delete(name);
    const { value } = await frames.next();
    if (!value) return undefined;
    this.open.set(name, frames);
    for (const oldest of this.open.keys()) if (this.open.size > MAX_OPEN) this.open.delete(oldest);
    return { ...value, span: id, mask: encodeMask(value.mask) };
  }
}
