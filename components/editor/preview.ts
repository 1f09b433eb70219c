import { wrap, type Remote } from 'comlink';
import { shallow } from 'zustand/shallow';
import { createStore } from 'zustand/vanilla';
import { GROUND_REACH } from '@/lib/depth/steady-ground';
import type { Editor } from '@/lib/editor/editor';
import { currentShot, playRange, type EditorState } from '@/lib/editor/state';
import type { MapReading } from '@/lib/authoring/map-reading';
import { viewModeOf } from '@/lib/authoring/view-modes';
import { messageOf } from '@/lib/errors';
import { clamp, type Point } from '@/lib/image/geometry';
import { halvingsAllowed, Playback } from '@/lib/media/web/playback';
import type { Look, PreviewFrame as Rendered, PreviewWorker } from '@/lib/workers/preview.worker';
import type { ProjectSource, ProjectUpdate } from '@/lib/workers/project-frames';
import type { Quality } from '@/lib/workers/renderer';
import { projectUpdates, trackedFrom } from './project-updates';

export interface Shown {
  readonly frame?: number;
  readonly viewMode: string;
  readonly bitmaps: readonly ImageBitmap[];
  /** A better picture follows if the frame stays. */
  readonly isDraft?: boolean;
  readonly histogram?: readonly number[];
  readonly awaitsMap?: boolean;
}

type PreviewResult = Rendered & Pick<Shown, 'viewMode'>;

/** With the pointer at a side of the picture, the viewpoint is this many times as far out as an eye's. */
const WIDEST_VIEWPOINT = 3;

function lookOf(state: EditorState): Look {
  const { viewMode, showsFilled, showsControlPoints, isPlaying, exportChoices, pointer, project } = state;
  const across = pointer ? clamp((2 * pointer.x) / project.footage.width - 1, -1, 1) : 0;
  return {
    viewMode,
    showsFilled,
    viewpoint: viewModeOf(viewMode).followsPointer ? WIDEST_VIEWPOINT * across : undefined,
    // Control points take too long to find for playback.
    pointTolerance: showsControlPoints && !isPlaying ? (exportChoices.tolerance ?? 0) : undefined,
  };
}

/** Keeps a rendered picture in step with the editor, paused or playing. */
export class Preview {
  readonly shown = createStore<Shown>(() => ({ viewMode: 'source', bitmaps: [] }));
  /** Frame -> seconds. */
  times: readonly number[] = [];
  private readonly worker = new Worker(new URL('../../lib/workers/preview.worker.ts', import.meta.url), {
    type: 'module',
  });
  private readonly remote: Remote<PreviewWorker> = wrap(this.worker);
  private readonly takeUpdate: () => ProjectUpdate | undefined;
  private playback?: Playback<PreviewResult>;
  private unsubscribe?: () => void;
  private isPresenting = false;
  private seenTracked = 0;
  private hasExplainedSlowness = false;

  constructor(private readonly editor: Editor) {
    this.takeUpdate = projectUpdates(editor);
  }

  async open(source: ProjectSource): Promise<void> {
    const { editor } = this;
    const { footage } = editor.state.project;
    const { times, hasSound } = await this.remote.open(source, trackedFrom(editor));
    this.times = times;
    const playback = new Playback<PreviewResult>({
      times,
      sound: hasSound ? new Audio(source.proxyUrl) : undefined,
      maxHalvings: halvingsAllowed(footage.width),
      range: () => playRange(editor.state),
      render: (frame, halvings) => this.render(frame, halvings) as Promise<PreviewResult>,
      refine: async (frame) => (this.shown.getState().isDraft ? this.render(frame, 'final') : undefined),
      interrupt: () => void this.remote.interrupt(),
      present: (frame, result, isPlaying) => this.present(frame, result, isPlaying),
      discard: ({ bitmaps }) => bitmaps.forEach((bitmap) => bitmap.close()),
      fail: (error) => editor.set({ notice: messageOf(error), isPlaying: false }),
    });
    this.playback = playback;
    this.unsubscribe = editor.store.subscribe((state, before) => {
      const { frame, isPlaying, speed, project, trackedCount } = state;
      if (this.isPresenting) return;
      if (frame !== before.frame || isPlaying !== before.isPlaying || speed !== before.speed)
        playback.cue(frame, isPlaying, speed);
      else if (trackedCount !== before.trackedCount && this.hasNewlyTracked(frame)) playback.refresh();
      else if (
        state.draftedCount !== before.draftedCount &&
        (this.shown.getState().awaitsMap || !state.isDrafting)
      )
        playback.refresh();
      else if (project !== before.project || !shallow(lookOf(state), lookOf(before)))
        playback.refresh(viewModeOf(state.viewMode).isStereo && state.viewMode === before.viewMode);
    });
    playback.cue(editor.state.frame, false);
  }

  depthAt(pixel: Point): Promise<number | undefined> {
    return this.remote.depthAt(pixel);
  }

  readMap(): Promise<MapReading | undefined> {
    const { state } = this.editor;
    return this.remote.readMap(
      state.frame,
      currentShot(state).regions.findIndex(({ id }) => id === state.selection) + 1,
    );
  }

  close(): void {
    this.unsubscribe?.();
    this.playback?.close();
    this.worker.terminate();
  }

  /** Whether masks have come that this frame's picture rests on. */
  private hasNewlyTracked(frame: number): boolean {
    const { log } = this.editor.assets.tracks;
    const arrived = log.slice(this.seenTracked);
    this.seenTracked = log.length;
    const reach = viewModeOf(this.editor.state.viewMode).needsDepth ? GROUND_REACH : 0;
    return arrived.some((tracked) => tracked <= frame && tracked >= frame - reach);
  }

  private async render(frame: number, quality: Quality): Promise<PreviewResult | undefined> {
    const look = lookOf(this.editor.state);
    const { viewMode } = look;
    const rendered = await this.remote.render(frame, quality, look, this.takeUpdate());
    return rendered && { ...rendered, viewMode };
  }

  /** A photo is fetched once, so only footage is any slower. */
  private explainSlowness(): void {
    if (this.hasExplainedSlowness || this.editor.state.project.footage.frameCount === 1) return;
    this.hasExplainedSlowness = true;
    this.editor.set({
      notice:
        'This browser cannot decode the footage, so the server does. Scrubbing and playback are slower that way.',
    });
  }

  private present(
    frame: number,
    { shapes, isDecodedByServer, ...shown }: PreviewResult,
    isPlaying: boolean,
  ): void {
    const old = this.shown.getState().bitmaps;
    this.shown.setState({ frame, ...shown });
    this.isPresenting = true;
    this.editor.set(isPlaying ? { shapes, frame } : { shapes });
    this.isPresenting = false;
    if (isDecodedByServer) this.explainSlowness();
    // The canvas may draw the old ones once more before React hands it the new.
    setTimeout(() => old.forEach((bitmap) => bitmap.close()), 500);
  }
}
