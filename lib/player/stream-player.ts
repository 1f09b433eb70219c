import { wrap, type Remote } from 'comlink';
import { createStore } from 'zustand/vanilla';
import type { StereoSettings } from '../depth/scene';
import { messageOf } from '../errors';
import { clamp } from '../image/geometry';
import { halvingsAllowed, Playback } from '../media/web/playback';
import { layoutOf } from '../stereo/layouts';
import type { Quality } from '../workers/renderer';
import type { OpenedStream, PlayerFrame, PlayerWorker } from '../workers/player.worker';

export interface PlayerState {
  /** Set once the file has opened. */
  readonly stream?: OpenedStream;
  readonly error?: string;
  /** Where the viewer has asked to be. */
  readonly frame: number;
  readonly isPlaying: boolean;
  readonly isMuted: boolean;
  readonly layout: string;
  readonly overrides: Partial<StereoSettings>;
  readonly shown?: Rendered & { readonly frame: number };
}

type Rendered = PlayerFrame & { readonly layout: string; readonly isDraft: boolean };

/** Plays one cue stream. Picture and cues are decoded in a worker; the browser plays the sound. */
export class StreamPlayer {
  readonly store = createStore<PlayerState>(() => ({
    frame: 0,
    isPlaying: false,
    isMuted: false,
    layout: 'anaglyph',
    overrides: {},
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
  ) {
    this.url = typeof file === 'string' ? new URL(file, location.href).href : URL.createObjectURL(file);
    this.open(typeof file === 'string' ? this.url : file).catch((error: unknown) => this.fail(error));
  }

  seek(frame: number): void {
    const { stream, isPlaying } = this.store.getState();
    if (stream) this.cue(clamp(Math.round(frame), 0, stream.times.length - 2), isPlaying);
  }

  togglePlaying(): void {
    const { frame, isPlaying, stream } = this.store.getState();
    if (stream) this.cue(frame, !isPlaying && stream.times.length > 2);
  }

  change(settings: Partial<Pick<PlayerState, 'layout' | 'overrides' | 'isMuted'>>): void {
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
    const stream = await this.remote.open(file, this.name);
    if (stream.hasSound) this.sound.src = this.url;
    this.sound.muted = false;
    this.playback = new Playback<Rendered>({
      times: stream.times,
      sound: stream.hasSound ? this.sound : undefined,
      maxHalvings: halvingsAllowed(stream.size.width),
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
    const { layout, overrides } = this.store.getState();
    const rendered = await this.remote.render(frame, quality, layout, overrides);
    return (
      rendered && { ...rendered, layout, isDraft: quality !== 'final' && layoutOf(layout).showsEyes === true }
    );
  }

  private cue(frame: number, isPlaying: boolean): void {
    this.store.setState({ frame, isPlaying, error: undefined });
    this.playback?.cue(frame, isPlaying);
  }

  private fail(error: unknown): void {
    this.store.setState({ error: messageOf(error), isPlaying: false });
  }
}
