import { wrap, type Remote } from 'comlink';
import { createStore } from 'zustand/vanilla';
import { messageOf } from '../errors';
import { clamp } from '../image/geometry';
import { halvingsAllowed, Playback } from '../media/web/playback';
import { layoutOf } from '../stereo/layouts';
import type { Quality } from '../workers/renderer';
import type { Adjustment, OpenedStream, PlayerFrame, PlayerWorker } from '../workers/player.worker';

export interface PlayerState {
  /** Set once the file has opened. */
  readonly stream?: OpenedStream;
  readonly error?: string;
  /** Where the viewer has asked to be. */
  readonly frame: number;
  readonly isPlaying: boolean;
  readonly isMuted: boolean;
  readonly layout: string;
  readonly adjustment: Adjustment;
  /** It has played to its end, and does not loop. */
  readonly hasEnded?: boolean;
  readonly shown?: Rendered & { readonly frame: number };
}

export interface PlayerSettings extends Partial<Pick<PlayerState, 'layout' | 'isMuted'>> {
  readonly loops?: boolean;
  /** The address is on Relievo's own server, which decodes what the browser cannot. */
  readonly isServed?: boolean;
}

/** Of an arrow key, or a push of a headset's stick. */
export const SKIP_SECONDS = 5;

export const AS_MADE: Adjustment = { depth: 1, distance: 0 };

type Rendered = PlayerFrame & { readonly layout: string; readonly isDraft: boolean };

/** Plays one cue stream. Picture and cues are decoded in a worker; the browser plays the sound. */
export class StreamPlayer {
  readonly store = createStore<PlayerState>(() => ({
    frame: 0,
    isPlaying: false,
    isMuted: false,
    layout: 'anaglyph',
    adjustment: AS_MADE,
  }));
  private readonly worker = new Worker(new URL('../workers/player.worker.ts', import.meta.url), {
    type: 'module',
  });
  private readonly remote: Remote<PlayerWorker> = wrap(this.worker);
  private readonly url: string;
  private playback?: Playback<Rendered>;

  constructor(
    file: Blob | string,
    readonly name: string,
    private readonly sound: HTMLAudioElement,
    private readonly settings: PlayerSettings,
  ) {
    const { layout = 'anaglyph', isMuted = false } = settings;
    this.change({ layout, isMuted });
    this.worker.onerror = () => this.fail(new Error("The player's own files could not be loaded."));
    this.url = typeof file === 'string' ? new URL(file, location.href).href : URL.createObjectURL(file);
    this.open(typeof file === 'string' ? this.url : file).catch((error: unknown) => this.fail(error));
  }

  seek(frame: number): void {
    const { stream, isPlaying } = this.store.getState();
    if (stream) this.cue(clamp(Math.round(frame), 0, stream.times.length - 2), isPlaying);
  }

  skip(seconds: number): void {
    const { frame, stream } = this.store.getState();
    if (!stream || Number.isNaN(seconds)) return;
    // The sum may fall a hair short of a frame's own time.
    const wanted = stream.times[frame] + seconds + 1e-6;
    this.seek(stream.times.findLastIndex((time) => time <= wanted));
  }

  togglePlaying(): void {
    const { frame, isPlaying, stream } = this.store.getState();
    if (!stream) return;
    const isAtEnd = frame === stream.times.length - 2;
    this.cue(isAtEnd && !isPlaying ? 0 : frame, !isPlaying && stream.times.length > 2);
  }

  adjust(change: Partial<Adjustment>): void {
    this.change({ adjustment: { ...this.store.getState().adjustment, ...change } });
  }

  change(settings: Partial<Pick<PlayerState, 'layout' | 'adjustment' | 'isMuted'>>): void {
    this.store.setState(settings);
    this.sound.muted = this.store.getState().isMuted;
    this.playback?.refresh();
  }

  close(): void {
    this.playback?.close();
    this.worker.terminate();
    this.sound.removeAttribute('src');
    this.sound.load();
    URL.revokeObjectURL(this.url);
  }

  private async open(file: Blob | string): Promise<void> {
    const stream = await this.remote.open(file, this.name, this.settings.isServed ?? false);
    if (stream.hasSound) this.sound.src = this.url;
    this.playback = new Playback<Rendered>({
      times: stream.times,
      sound: stream.hasSound ? this.sound : undefined,
      maxHalvings: halvingsAllowed(stream.size.width),
      end: this.settings.loops ? undefined : () => this.cue(stream.times.length - 2, false, true),
      render: (frame, halvings) => this.render(frame, halvings) as Promise<Rendered>,
      refine: async (frame) =>
        layoutOf(this.store.getState().layout).showsEyes ? this.render(frame, 'final') : undefined,
      interrupt: () => void this.remote.interrupt(),
      present: (frame, rendered, isPlaying) => {
        const old = this.store.getState().shown;
        this.store.setState({ shown: { ...rendered, frame }, ...(isPlaying && { frame }) });
        setTimeout(() => old?.bitmaps.forEach((bitmap) => bitmap.close()), 500);
      },
      discard: ({ bitmaps }) => bitmaps.forEach((bitmap) => bitmap.close()),
      fail: (error) => this.fail(error),
    });
    this.store.setState({ stream });
    this.cue(0, false);
  }

  private async render(frame: number, quality: Quality): Promise<Rendered | undefined> {
    const { layout, adjustment } = this.store.getState();
    const rendered = await this.remote.render(frame, quality, layout, adjustment);
    return (
      rendered && { ...rendered, layout, isDraft: quality !== 'final' && layoutOf(layout).showsEyes === true }
    );
  }

  private cue(frame: number, isPlaying: boolean, hasEnded = false): void {
    this.store.setState({ frame, isPlaying, hasEnded, error: undefined });
    this.playback?.cue(frame, isPlaying);
  }

  private fail(error: unknown): void {
    this.store.setState({ error: messageOf(error), isPlaying: false });
  }
}
