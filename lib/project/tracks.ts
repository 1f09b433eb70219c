import { shotRange, type FrameRange, type Keyframe, type Project, type Region } from './document';
import { base64ToBytes, bytesToBase64 } from './mask-library';

/** A region's frames between two keyframes, or between one and an end of the shot. */
export interface Span extends FrameRange {
  /**
   * Made from its keyframes, which are all that tracking depends on. So a new keyframe leaves every other
   * span as it is, and undo finds the old one again.
   */
  readonly id: string;
  readonly regionId: string;
  readonly before?: Keyframe;
  readonly after?: Keyframe;
}

export interface Tracked {
  readonly span: string;
  readonly frame: number;
  readonly mask: Uint8Array;
  /** From 0 to 1. */
  readonly confidence: number;
  /** False for a first answer, from one side only, which is shown but not kept. */
  readonly isFinal: boolean;
}

export type TrackedText = Omit<Tracked, 'mask'> & { readonly mask: string };

function spanId(before?: Keyframe, after?: Keyframe): string {
  return [before, after].map((keyframe) => (keyframe ? `${keyframe.frame}.${keyframe.mask}` : '')).join('~');
}

/** The runs of frames in a shot that lie between keys, which are in frame order. */
export function spansBetween<Key extends { readonly frame: number }>(
  keys: readonly Key[],
  shot: FrameRange,
): (FrameRange & { before?: Key; after?: Key })[] {
  if (keys.length === 0) return [];
  return [undefined, ...keys]
    .map((before, index) => {
      const after = keys.at(index);
      return {
        before,
        after,
        first: before ? before.frame + 1 : shot.first,
        last: after ? after.frame - 1 : shot.last,
      };
    })
    .filter(({ first, last }) => first <= last);
}

export function spansOf({ id: regionId, keyframes }: Region, shot: FrameRange): Span[] {
  return spansBetween(keyframes, shot).map((span) => ({
    ...span,
    regionId,
    id: spanId(span.before, span.after),
  }));
}

export function spansIn(project: Project, isWanted: (region: Region) => boolean = () => true): Span[] {
  return project.shots.flatMap(({ start, regions }) =>
    regions.filter(isWanted).flatMap((region) => spansOf(region, shotRange(project, start))),
  );
}

export function spansToTrack(project: Project): Span[] {
  return spansIn(project, ({ isTracked, isHidden }) => isTracked && !isHidden);
}

export function trackedText(tracked: Tracked): TrackedText {
  return { ...tracked, mask: bytesToBase64(tracked.mask) };
}

/** What tracking has found. It is worked out from keyframes, so it is no part of the document or of undo. */
export class Tracks {
  private readonly spans = new Map<string, Map<number, Tracked>>();
  /** Everything added, in order, so that a copy elsewhere can catch up. */
  readonly log: Tracked[] = [];

  add(tracked: Tracked): void {
    const frames = this.spans.get(tracked.span) ?? new Map<number, Tracked>();
    if (frames.get(tracked.frame)?.isFinal && !tracked.isFinal) return;
    this.spans.set(tracked.span, frames.set(tracked.frame, tracked));
    this.log.push(tracked);
  }

  addTexts(texts: readonly TrackedText[]): void {
    for (const text of texts) this.add({ ...text, mask: base64ToBytes(text.mask) });
  }

  at(span: string, frame: number): Tracked | undefined {
    return this.spans.get(span)?.get(frame);
  }

  within({ id, first, last }: Span): Tracked[] {
    return [...(this.spans.get(id)?.values() ?? [])].filter(({ frame }) => frame >= first && frame <= last);
  }

  framesLeft(span: Span): number {
    return span.last - span.first + 1 - this.within(span).filter(({ isFinal }) => isFinal).length;
  }

  /** Every final result that a project has a use for. */
  keptFor(project: Project): Tracked[] {
    return spansIn(project).flatMap((span) => this.within(span).filter(({ isFinal }) => isFinal));
  }
}

export function trackedAt(
  { keyframes, isTracked }: Region,
  frame: number,
  tracks: Tracks,
): Tracked | undefined {
  const before = keyframes.findLast((keyframe) => keyframe.frame <= frame);
  const after = keyframes.find((keyframe) => keyframe.frame >= frame);
  return isTracked ? tracks.at(spanId(before, after), frame) : undefined;
}
