import { messageOf } from '../errors';
import { keyframeAt, lengthOf, shotAt, shotRange, type Keyframe, type Region } from '../project/document';
import { spansOf, spansToTrack, trackedSpanAt, type Span } from '../project/tracks';
import { onsetInSpan } from '../segment/track/error-onset';
import type { Editor } from './editor';
import type { Claim, ClaimsOn, SpanRunner } from '../authoring/span-runner';
import { currentShot, isPointingWithModel, selectedRegion, usesMaskModel, type EditorState } from './state';

/** An edit is often followed by another, which would throw away the frames tracked between them. */
const REST_AFTER_EDIT_MS = 500;
/** The next click often comes a second or two after the last. */
const CLICKING_RESTS = 4;
/** The two sides of a keyframe take turns of this many frames, as each change of side costs a seek. */
const TURN_FRAMES = 8;

let counted: { basis: unknown[]; left: number; total: number } | undefined;

/** Pages ask on every change of state, and a film has thousands of spans. So it is counted only when it may have changed. */
export function trackingProgress({ project, assets, trackedCount, loadedCount }: EditorState): {
  left: number;
  total: number;
} {
  const basis = [project, assets, trackedCount, loadedCount, assets.tracks.log.length];
  if (counted?.basis.every((part, at) => part === basis[at]))
    return { left: counted.left, total: counted.total };
  const spans = spansToTrack(project);
  const left = spans.reduce((sum, span) => sum + assets.tracks.framesLeft(span), 0);
  const total = spans.reduce((sum, { first, last }) => sum + last - first + 1, 0);
  counted = { basis, left, total };
  return { left, total };
}

/** The regions that show only a shape blended between keyframes on this frame, as tracking has not got here. */
export function untrackedRegions(state: EditorState): Region[] {
  return currentShot(state).regions.filter((region) => {
    const span = region.isHidden ? undefined : trackedSpanAt(region, state.frame);
    return span !== undefined && !state.assets.tracks.has(span, state.frame);
  });
}

/** Where tracking begins to go wrong for the selected region or, with none selected, for any in this shot. */
export function weakestFrame(state: EditorState): { regionId: string; frame: number } | undefined {
  const selected = selectedRegion(state);
  const regions = (selected ? [selected] : currentShot(state).regions).filter(
    ({ isTracked, isHidden }) => isTracked && !isHidden,
  );
  const onsets = regions
    .flatMap((region) => spansOf(region, shotRange(state.project, state.frame)))
    .flatMap((span) => {
      const confidences = Array.from(
        { length: lengthOf(span) },
        (_, at) => state.assets.tracks.at(span.id, span.first + at)?.confidence,
      );
      const onset = onsetInSpan(span, confidences);
      return onset ? { ...onset, regionId: span.regionId } : [];
    });
  return onsets.sort((a, b) => b.loss - a.loss).at(0);
}

/** What the other regions of a shot hold on a frame, as far as that is known. */
export function claimsIn(editor: Editor): ClaimsOn {
  return async (regionId, frame) => {
    const { project, assets } = editor.state;
    const others = shotAt(project, frame).regions.filter(({ id, isHidden }) => id !== regionId && !isHidden);
    const claims = others.map(async (region): Promise<Claim[]> => {
      const keyframe = keyframeAt(region, frame);
      if (keyframe) return [{ regionId: region.id, mask: assets.masks.bytes(keyframe.mask) }];
      const span = trackedSpanAt(region, frame);
      const found = span === undefined ? [] : await assets.tracks.on([span], frame);
      // A locked region gives up nothing.
      return found.map((tracked) => ({
        regionId: region.id,
        mask: tracked.mask,
        tracked: region.isLocked ? undefined : tracked,
      }));
    });
    return (await Promise.all(claims)).flat();
  };
}

/** A span that is being tracked, and how many frames it has had. */
interface Front {
  readonly span: Span;
  readonly startsAfter: boolean;
  steps: number;
}

/** Keeps every span tracked, in the background, outwards from the playhead. */
export class Tracking {
  private running?: Promise<void>;
  private restUntil = 0;
  private isClosed = false;
  private readonly unsubscribe: () => void;

  constructor(
    private readonly editor: Editor,
    private readonly runner: Pick<SpanRunner, 'next'>,
    private readonly restMs = REST_AFTER_EDIT_MS,
  ) {
    let spanIds = '';
    this.unsubscribe = editor.store.subscribe((state, before) => {
      // The mask model's cores go to the artist's clicks first.
      if (isPointingWithModel(state) && state.toolState !== before.toolState)
        this.restUntil = Date.now() + CLICKING_RESTS * this.restMs;
      if (state.project === before.project && state.isTrackingOn === before.isTrackingOn) return;
      const ids = spansToTrack(state.project)
        .map(({ id }) => id)
        .join();
      if (ids !== spanIds) this.restUntil = Math.max(this.restUntil, Date.now() + this.restMs);
      spanIds = ids;
      this.wake();
    });
    this.wake();
  }

  /** Resolves once there is nothing left to track, or tracking has been stopped. */
  async settled(): Promise<void> {
    while (this.running) await this.running;
  }

  close(): void {
    this.isClosed = true;
    this.unsubscribe();
  }

  private wake(): void {
    this.running ??= Promise.resolve()
      .then(() => this.run())
      .catch((error: unknown) =>
        this.editor.set({ isTrackingOn: false, notice: `Tracking stopped: ${messageOf(error)}` }),
      )
      .finally(() => (this.running = undefined));
  }

  /** The span nearest the playhead, and with the playhead on a keyframe, the one on its other side too. */
  private mostUrgent(): Front[] {
    const { state } = this.editor;
    const { frame } = state;
    const remoteness = ({ first, last, regionId }: Span): number =>
      Math.max(0, first - 1 - frame, frame - last - 1) + (regionId === state.selection ? 0 : 0.5);
    const spans = spansToTrack(state.project)
      .filter((span) => state.assets.tracks.framesLeft(span) > 0)
      .sort((a, b) => remoteness(a) - remoteness(b));
    return spans
      .filter((span) => span.regionId === spans[0].regionId && remoteness(span) === remoteness(spans[0]))
      .map((span) => ({ span, startsAfter: 2 * frame > span.first + span.last, steps: 0 }))
      .reverse();
  }

  private async run(): Promise<void> {
    const { editor } = this;
    const { masks, tracks } = editor.assets;
    const stored = (key?: Keyframe): { frame: number; mask: Uint8Array } | undefined =>
      key && { frame: key.frame, mask: masks.bytes(key.mask) };
    const turnOf = ({ steps }: Front): number => Math.floor(steps / TURN_FRAMES);
    let fronts: Front[] = [];
    // The choice of spans holds until they are done or the project changes, so that scrubbing does not scatter the work.
    for (let chosenFor = editor.state.project; editor.state.isTrackingOn && !this.isClosed;) {
      if (Date.now() < this.restUntil) {
        await new Promise((resolve) => setTimeout(resolve, this.restUntil - Date.now()));
        continue;
      }
      if (fronts.length === 0 || chosenFor !== editor.state.project) {
        fronts = this.mostUrgent();
        chosenFor = editor.state.project;
      }
      if (fronts.length === 0) return;
      const front = fronts.reduce((a, b) => (turnOf(b) < turnOf(a) ? b : a));
      const { span, startsAfter } = front;
      const usesModel = usesMaskModel(editor.state);
      const step = await this.runner.next({
        ...span,
        before: stored(span.before),
        after: stored(span.after),
        startsAfter,
        usesModel,
      });
      if (!step) {
        fronts = fronts.filter((other) => other !== front);
        continue;
      }
      front.steps++;
      const { trimmed, ...tracked } = step;
      for (const each of [...trimmed, tracked]) tracks.add(each);
      editor.set({ trackedCount: editor.state.trackedCount + 1 });
    }
  }
}
