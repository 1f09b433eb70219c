import { shotAt, shotRange, type FrameRange, type Keyframe, type Project, type Region } from './document';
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

export function spansOfShot(project: Project, frame: number): Span[] {
  return shotAt(project, frame).regions.flatMap((region) => spansOf(region, shotRange(project, frame)));
}

/** The span whose tracked mask a region shows on a frame, if it shows one. */
export function trackedSpanAt({ keyframes, isTracked }: Region, frame: number): string | undefined {
  const before = keyframes.findLast((keyframe) => keyframe.frame <= frame);
  const after = keyframes.find((keyframe) => keyframe.frame >= frame);
  return isTracked && before !== after ? spanId(before, after) : undefined;
}

export function spansToTrack(project: Project): Span[] {
  return spansIn(project, ({ isTracked, isHidden }) => isTracked && !isHidden);
}

export function trackedText(tracked: Tracked): TrackedText {
  return { ...tracked, mask: bytesToBase64(tracked.mask) };
}

export function trackedOfText(text: TrackedText): Tracked {
  return { ...text, mask: base64ToBytes(text.mask) };
}

/** Frames of one span that follow each other. */
export interface TrackedRun extends FrameRange {
  readonly span: string;
}

/** Tracked masks that are kept elsewhere, and read when they are needed. */
export interface TrackStore {
  readonly runs: readonly TrackedRun[];
  /** It is asked for a page at most. What is no longer there is left out. */
  read(run: TrackedRun): Promise<Tracked[]>;
}

/** The most frames that are read at once, so that no one request holds up the server. */
export const PAGE_FRAMES = 250;

export function pagesOf({ span, first, last }: TrackedRun): TrackedRun[] {
  return Array.from({ length: Math.ceil((last - first + 1) / PAGE_FRAMES) }, (_, page) => {
    const start = first + page * PAGE_FRAMES;
    return { span, first: start, last: Math.min(last, start + PAGE_FRAMES - 1) };
  });
}

function framesIn({ first, last }: FrameRange): number[] {
  return Array.from({ length: last - first + 1 }, (_, at) => first + at);
}

function runsOf(span: string, frames: Iterable<number>): TrackedRun[] {
  const runs: { span: string; first: number; last: number }[] = [];
  for (const frame of [...new Set(frames)].sort((a, b) => a - b)) {
    const run = runs.at(-1);
    if (run?.last === frame - 1) run.last = frame;
    else runs.push({ span, first: frame, last: frame });
  }
  return runs;
}

/**
 * What tracking has found. It is worked out from keyframes, so it is no part of the document or of undo. With a store,
 * only the spans that are held and what is not saved yet stay in memory, however long the footage is.
 */
export class Tracks {
  private readonly spans = new Map<string, Map<number, Tracked>>();
  private readonly stored = new Map<string, TrackedRun[]>();
  /** Final results in memory that the store lacks. */
  private readonly unsaved = new Set<Tracked>();
  private held = new Set<string>();
  /** The frame of everything added, in order, so that others can catch up. */
  readonly log: number[] = [];

  constructor(private readonly store?: TrackStore) {
    for (const run of store?.runs ?? []) this.stored.set(run.span, [...this.runsIn(run.span), run]);
  }

  add(tracked: Tracked): void {
    const { span, frame, isFinal } = tracked;
    const before = this.at(span, frame);
    if (!isFinal && (before?.isFinal || this.isStored(span, frame))) return;
    if (before) this.unsaved.delete(before);
    if (isFinal) this.unsaved.add(tracked);
    this.framesOf(span).set(frame, tracked);
    this.log.push(frame);
  }

  addTexts(texts: readonly TrackedText[]): void {
    for (const text of texts) this.add(trackedOfText(text));
  }

  /** In memory or in the store, final or not. */
  has(span: string, frame: number): boolean {
    return this.at(span, frame) !== undefined || this.isStored(span, frame);
  }

  /** Of what is in memory. */
  at(span: string, frame: number): Tracked | undefined {
    return this.spans.get(span)?.get(frame);
  }

  /** Of what is in memory. */
  within({ id, first, last }: Span): Tracked[] {
    return [...(this.spans.get(id)?.values() ?? [])].filter(({ frame }) => frame >= first && frame <= last);
  }

  /** One frame of some spans, from memory or else from the store. */
  async on(spans: readonly string[], frame: number): Promise<Tracked[]> {
    const found = spans.map(async (span) => {
      const tracked = this.at(span, frame);
      if (tracked || !this.store || !this.isStored(span, frame)) return tracked ?? [];
      return this.store.read({ span, first: frame, last: frame });
    });
    return (await Promise.all(found)).flat();
  }

  /** Brings these spans into memory, and lets go of what is saved of all others. */
  async hold(spans: readonly string[]): Promise<void> {
    this.held = new Set(spans);
    this.letGo();
    for (const page of spans.flatMap((span) => this.runsIn(span)).flatMap(pagesOf))
      if (this.held.has(page.span) && framesIn(page).some((frame) => !this.at(page.span, frame)))
        await this.load(page);
  }

  framesLeft(span: Span): number {
    const { id, first, last } = span;
    const storedCount = this.runsIn(id).reduce(
      (sum, run) => sum + Math.max(0, Math.min(last, run.last) - Math.max(first, run.first) + 1),
      0,
    );
    const others = this.within(span).filter(({ isFinal, frame }) => isFinal && !this.isStored(id, frame));
    return last - first + 1 - storedCount - others.length;
  }

  /** The final results that a project has a use for, and that are not saved. Without a store, that is all of them. */
  unsavedFor(project: Project): Tracked[] {
    return spansIn(project).flatMap((span) =>
      this.within(span).filter((tracked) => this.unsaved.has(tracked)),
    );
  }

  /** The store has taken these, and has dropped every span that `project` lacks. Undo may want such a one again. */
  noteSaved(project: Project, saved: readonly Tracked[]): void {
    const wanted = new Set(spansIn(project).map(({ id }) => id));
    for (const span of this.stored.keys()) {
      if (wanted.has(span)) continue;
      this.stored.delete(span);
      for (const tracked of this.spans.get(span)?.values() ?? [])
        if (tracked.isFinal) this.unsaved.add(tracked);
    }
    for (const tracked of saved) this.unsaved.delete(tracked);
    for (const span of new Set(saved.map((tracked) => tracked.span))) {
      const added = saved.filter((tracked) => tracked.span === span).map(({ frame }) => frame);
      this.stored.set(span, runsOf(span, [...this.runsIn(span).flatMap(framesIn), ...added]));
    }
    this.letGo();
  }

  private async load(page: TrackedRun): Promise<void> {
    const { span, first, last } = page;
    const found = (await this.store?.read(page)) ?? [];
    if (found.length <= last - first) {
      // Another editor has dropped them, so they must be tracked again.
      const outside = this.runsIn(span)
        .flatMap(framesIn)
        .filter((frame) => frame < first || frame > last);
      this.stored.set(span, runsOf(span, [...outside, ...found.map(({ frame }) => frame)]));
    }
    if (!this.held.has(span)) return;
    for (const tracked of found) {
      if (this.at(span, tracked.frame)?.isFinal) continue;
      this.framesOf(span).set(tracked.frame, tracked);
      if (!this.isStored(span, tracked.frame)) this.unsaved.add(tracked);
    }
  }

  private letGo(): void {
    for (const [span, frames] of this.store ? this.spans : []) {
      if (this.held.has(span)) continue;
      for (const [frame, tracked] of frames)
        if (tracked.isFinal && !this.unsaved.has(tracked)) frames.delete(frame);
      if (frames.size === 0) this.spans.delete(span);
    }
  }

  private framesOf(span: string): Map<number, Tracked> {
    const frames = this.spans.get(span) ?? new Map<number, Tracked>();
    this.spans.set(span, frames);
    return frames;
  }

  private runsIn(span: string): TrackedRun[] {
    return this.stored.get(span) ?? [];
  }

  private isStored(span: string, frame: number): boolean {
    return this.runsIn(span).some(({ first, last }) => first <= frame && frame <= last);
  }
}
