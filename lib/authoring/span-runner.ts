import { decodeMask, encodeMask } from '../codec/stored-mask';
import { maskArea, sharedArea, unionOf, withoutMask, type Mask } from '../image/mask';
import type { Picture } from '../image/picture';
import type { FrameRange } from '../project/document';
import type { Tracked } from '../project/tracks';
import { RecentMap } from '../recent-map';
import type { MaskModel } from '../segment/model/mask-model';
import type { Key } from '../segment/track/pass';
import { trackSpan } from '../segment/track/span';

interface StoredKey {
  readonly frame: number;
  readonly mask: Uint8Array;
}

export interface SpanRequest extends FrameRange {
  readonly id: string;
  readonly regionId: string;
  readonly before?: StoredKey;
  readonly after?: StoredKey;
  /** These two count only when the span is begun. */
  readonly startsAfter?: boolean;
  readonly usesModel?: boolean;
}

/** Another region's mask on one frame. */
export interface Claim {
  readonly regionId: string;
  readonly mask: Uint8Array;
  /** Undefined for a keyframe, which tracking never changes. */
  readonly tracked?: Tracked;
}

/** The claims of all regions but one. */
export type ClaimsOn = (regionId: string, frame: number) => Promise<Claim[]>;

export interface TrackedStep extends Tracked {
  /** Rivals' masks of this frame, less the pixels that they have lost to it. */
  readonly trimmed: readonly Tracked[];
}

/** Spans that can be half done at once. Each holds a few pictures. */
const MAX_OPEN = 4;
/** A region that shares more than this of the smaller one with a keyframe is meant to lie over it, as a face over a body. */
const NESTED_SHARE = 0.5;

const unpack = (key?: StoredKey): Key | undefined => key && { frame: key.frame, mask: decodeMask(key.mask) };

/** Tracks a frame at a time, on request. So stopping is just not asking, and a span that was set aside goes on where it was. */
export class SpanRunner {
  private readonly open = new RecentMap<string, AsyncGenerator<TrackedStep, void>>(MAX_OPEN);

  /** Pictures are kept, so each must be a new one. */
  constructor(
    private readonly pictureAt: (frame: number) => Picture | Promise<Picture>,
    private readonly claimsOn: ClaimsOn = () => Promise.resolve([]),
    private readonly model?: MaskModel,
  ) {}

  /** Undefined once the span is done. */
  async next(request: SpanRequest): Promise<TrackedStep | undefined> {
    const name = `${request.id} ${request.first} ${request.last}`;
    const frames = this.open.get(name) ?? this.track(request);
    this.open.delete(name);
    const { value } = await frames.next();
    if (value) this.open.keep(name, frames);
    return value ?? undefined;
  }

  /** The regions that are known to lie apart from it on each of its keyframes. */
  private async rivalsOf(regionId: string, keys: readonly Key[]): Promise<Set<string>> {
    const apart = new Set<string>();
    const nested = new Set<string>();
    for (const { frame, mask } of keys) {
      for (const claim of await this.claimsOn(regionId, frame)) {
        const theirs = decodeMask(claim.mask);
        const isNested = sharedArea(mask, theirs) > NESTED_SHARE * Math.min(maskArea(mask), maskArea(theirs));
        (isNested ? nested : apart).add(claim.regionId);
      }
    }
    return new Set([...apart].filter((id) => !nested.has(id)));
  }

  private async *track(request: SpanRequest): AsyncGenerator<TrackedStep, void> {
    const { id, regionId, first, last } = request;
    const before = unpack(request.before);
    const after = unpack(request.after);
    const rivals = await this.rivalsOf(
      regionId,
      [before, after].filter((key) => key !== undefined),
    );
    const rivalsOn = async (frame: number): Promise<{ mask: Mask; tracked?: Tracked }[]> =>
      (rivals.size > 0 ? await this.claimsOn(regionId, frame) : [])
        .filter((claim) => rivals.has(claim.regionId))
        .map(({ mask, tracked }) => ({ mask: decodeMask(mask), tracked }));
    const inputs = {
      pictureAt: this.pictureAt,
      model: request.usesModel ? this.model : undefined,
      takenAt: async (frame: number) => unionOf((await rivalsOn(frame)).map(({ mask }) => mask)),
    };
    for await (const step of trackSpan({ first, last, before, after }, inputs, request.startsAfter)) {
      const claims = await rivalsOn(step.frame);
      const own = withoutMask(
        step.mask,
        unionOf(claims.filter(({ tracked }) => !tracked).map(({ mask }) => mask)),
      );
      // What it has taken in spite of a rival's claim, it has the better evidence for.
      const trimmed = claims.flatMap(({ mask, tracked }) =>
        step.isFinal && tracked && sharedArea(own, mask) > 0
          ? { ...tracked, mask: encodeMask(withoutMask(mask, own)) }
          : [],
      );
      yield { ...step, span: id, mask: encodeMask(own), trimmed };
    }
  }
}
