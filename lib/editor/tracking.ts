import { messageOf } from '../errors';
import { shotRange, type Keyframe } from '../project/document';
import { spansOf, spansToTrack, type Span } from '../project/tracks';
import type { Editor } from './editor';
import type { SpanRunner } from '../authoring/span-runner';
import { currentShot, selectedRegion, type EditorState } from './state';

/** An edit is often followed by another, which would throw away the frames tracked between them. */
const REST_AFTER_EDIT_MS = 500;

export function trackingProgress(state: EditorState): { left: number; total: number } {
  const spans = spansToTrack(state.project);
  return {
    left: spans.reduce((sum, span) => sum + state.assets.tracks.framesLeft(span), 0),
    total: spans.reduce((sum, { first, last }) => sum + last - first + 1, 0),
  };
}

/** The least trusted tracked frame of the selected region or, with none selected, of any in this shot. */
export function weakestFrame(state: EditorState): { regionId: string; frame: number } | undefined {
  const selected = selectedRegion(state);
  const regions = (selected ? [selected] : currentShot(state).regions).filter(
    ({ isTracked, isHidden }) => isTracked && !isHidden,
  );
  const frames = regions
    .flatMap((region) => spansOf(region, shotRange(state.project, state.frame)))
    .flatMap((span) =>
      state.assets.tracks
        .within(span)
        .map(({ frame, confidence }) => ({ regionId: span.regionId, frame, confidence })),
    );
  return frames.sort((a, b) => a.confidence - b.confidence).at(0);
}

/** Keeps every span tracked, in the background, starting with what the artist is looking at. */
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
      if (state.project === before.project && state.isTrackingOn === before.isTrackingOn) return;
      const ids = spansToTrack(state.project)
        .map(({ id }) => id)
        .join();
      if (ids !== spanIds) this.restUntil = Date.now() + this.restMs;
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

  private mostUrgent(): Span | undefined {
    const { state } = this.editor;
    const remoteness = ({ first, last, regionId }: Span): number =>
      Math.max(0, first - 1 - state.frame, state.frame - last - 1) + (regionId === state.selection ? 0 : 0.5);
    return spansToTrack(state.project)
      .filter((span) => state.assets.tracks.framesLeft(span) > 0)
      .sort((a, b) => remoteness(a) - remoteness(b))
      .at(0);
  }

  private async run(): Promise<void> {
    const { editor } = this;
    const { masks, tracks } = editor.assets;
    const stored = (key?: Keyframe): { frame: number; mask: Uint8Array } | undefined =>
      key && { frame: key.frame, mask: masks.bytes(key.mask) };
    let span: Span | undefined;
    // The choice of span holds until it is done or the project changes, so that scrubbing does not scatter the work.
    for (let chosenFor = editor.state.project; editor.state.isTrackingOn && !this.isClosed;) {
      if (Date.now() < this.restUntil) {
        await new Promise((resolve) => setTimeout(resolve, this.restUntil - Date.now()));
        continue;
      }
      if (!span || chosenFor !== editor.state.project) {
        span = this.mostUrgent();
        chosenFor = editor.state.project;
      }
      if (!span) return;
      const tracked = await this.runner.next({
        ...span,
        before: stored(span.before),
        after: stored(span.after),
      });
      if (!tracked) {
        span = undefined;
        continue;
      }
      tracks.add(tracked);
      editor.set({ trackedCount: editor.state.trackedCount + 1 });
    }
  }
}
