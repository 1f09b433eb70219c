import { wrap, type Remote } from 'comlink';
import { createStore } from 'zustand/vanilla';
import type { Editor } from '@/lib/editor/editor';
import { playRange, type EditorState } from '@/lib/editor/state';
import { viewModeOf } from '@/lib/editor/view-modes';
import { messageOf } from '@/lib/errors';
import type { Point } from '@/lib/image/geometry';
import { halvingsAllowed, Playback } from '@/lib/media/web/playback';
import { maskIdsOf, type Project } from '@/lib/project/document';
import type { Preview as Rendered, PreviewWorker } from '@/lib/workers/preview.worker';

export interface Shown {
  readonly frame?: number;
  readonly viewMode: string;
  readonly bitmaps: readonly ImageBitmap[];
}

type Result = Rendered & { readonly viewMode: string };

/** Control points take too long to find for playback. */
function pointToleranceOf({ showsControlPoints, isPlaying, exportChoices }: EditorState): number | undefined {
  return showsControlPoints && !isPlaying ? (exportChoices.tolerance ?? 0) : undefined;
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
  private readonly sentMasks = new Set<string>();
  private sentProject?: Project;
  private sentTracked = 0;
  private playback?: Playback<Result>;
  private unsubscribe?: () => void;
  private isPresenting = false;

  constructor(private readonly editor: Editor) {}

  async open(proxyUrl: string, depthsUrl: string, camera: string): Promise<void> {
    const { editor } = this;
    const { footage } = editor.state.project;
    const { times, hasSound } = await this.remote.open(proxyUrl, depthsUrl, footage, camera);
    this.times = times;
    const playback = new Playback<Result>({
      times,
      sound: hasSound ? new Audio(proxyUrl) : undefined,
      maxHalvings: halvingsAllowed(footage.width),
      range: () => playRange(editor.state),
      render: (frame, halvings) => this.render(frame, halvings),
      present: (frame, result, isPlaying) => this.present(frame, result, isPlaying),
      discard: ({ bitmaps }) => bitmaps.forEach((bitmap) => bitmap.close()),
      fail: (error) => editor.set({ notice: messageOf(error), isPlaying: false }),
    });
    this.playback = playback;
    this.unsubscribe = editor.store.subscribe((state, before) => {
      const { frame, isPlaying, speed, project, viewMode, trackedCount } = state;
      if (this.isPresenting) return;
      if (frame !== before.frame || isPlaying !== before.isPlaying || speed !== before.speed)
        playback.cue(frame, isPlaying, speed);
      else if (trackedCount !== before.trackedCount && editor.assets.tracks.log.at(-1)?.frame === frame)
        playback.refresh();
      else if (project !== before.project || viewMode !== before.viewMode) playback.refresh();
      else if (pointToleranceOf(state) !== pointToleranceOf(before)) playback.refresh();
    });
    playback.cue(editor.state.frame, false);
  }

  depthAt(pixel: Point): Promise<number | undefined> {
    return this.remote.depthAt(pixel);
  }

  close(): void {
    this.unsubscribe?.();
    this.playback?.close();
    this.worker.terminate();
  }

  private async render(frame: number, halvings: number): Promise<Result> {
    const { project, viewMode } = this.editor.state;
    const tracked = this.editor.assets.tracks.log.slice(this.sentTracked);
    if (project !== this.sentProject || tracked.length > 0) {
      const unsent = [...maskIdsOf(project)].filter((id) => !this.sentMasks.has(id));
      await this.remote.update(project, this.editor.assets.masks.texts(unsent), tracked);
      this.sentTracked += tracked.length;
      for (const id of unsent) this.sentMasks.add(id);
      this.sentProject = project;
    }
    const pointTolerance = pointToleranceOf(this.editor.state);
    return {
      ...(await this.remote.render(frame, viewModeOf(viewMode).id, halvings, pointTolerance)),
      viewMode,
    };
  }

  private present(frame: number, { bitmaps, shapes, viewMode }: Result, isPlaying: boolean): void {
    const old = this.shown.getState().bitmaps;
    this.shown.setState({ frame, viewMode, bitmaps });
    this.isPresenting = true;
    this.editor.set(isPlaying ? { shapes, frame } : { shapes });
    this.isPresenting = false;
    // The canvas may draw the old ones once more before React hands it the new.
    setTimeout(() => old.forEach((bitmap) => bitmap.close()), 500);
  }
}
