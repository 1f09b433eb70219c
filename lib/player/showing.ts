import { messageOf } from '../errors';
import { Controls } from './controls';
import { create } from './dom';
import { reachFilm } from './film-file';
import { Screen } from './screen';
import { StreamPlayer, type PlayerSettings, type PlayerState } from './stream-player';
import { enterVr, hasHeadset } from './vr';

const REST_MS = 2500;

export interface Film extends PlayerSettings {
  readonly file: Blob | string;
  readonly name: string;
  readonly poster?: string;
  /** The element's `track` children. */
  readonly tracks: readonly HTMLTrackElement[];
}

/** One film in an element: its picture, notes and controls, from loading until it is closed. */
export class Showing {
  readonly element: HTMLElement;
  /** Once the film has been reached. */
  player?: StreamPlayer;
  private readonly closing = new AbortController();
  private readonly screen = new Screen();
  private readonly sound = create('audio', { preload: 'auto' });
  private readonly status = create('p', { role: 'status' }, 'Opening…');
  private readonly note = create('p', { role: 'alert' });
  private readonly picture = create('div', { className: 'picture' }, this.status);
  private readonly poster?: HTMLImageElement;
  private controls?: Controls;
  private flat?: HTMLVideoElement;
  private vr?: XRSession;
  private restTimer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly film: Film,
    private readonly host: HTMLElement,
    private readonly onChange: (state: PlayerState, before: PlayerState) => void,
  ) {
    this.poster = film.poster ? create('img', { src: film.poster, alt: '' }) : undefined;
    if (this.poster) this.picture.prepend(this.poster);
    this.element = create(
      'div',
      { className: 'frame', tabIndex: 0, role: 'group', ariaLabel: `Player: ${film.name}` },
      this.picture,
      this.sound,
    );
    this.open().catch((error: unknown) => this.closing.signal.aborted || this.playFlat(messageOf(error)));
  }

  close(): void {
    this.closing.abort();
    clearTimeout(this.restTimer);
    void this.vr?.end();
    this.screen.show(undefined);
    this.player?.close();
    if (!this.flat) return;
    URL.revokeObjectURL(this.flat.src);
    this.flat.removeAttribute('src');
    this.flat.load();
  }

  private async open(): Promise<void> {
    const { film, element } = this;
    const onProgress = (share?: number): void =>
      void (this.status.textContent =
        share === undefined ? 'Loading…' : `Loading… ${Math.floor(100 * share)}%`);
    const { signal } = this.closing;
    const file =
      typeof film.file === 'string' && !film.isServed
        ? await reachFilm(film.file, film.name, onProgress, signal)
        : film.file;
    signal.throwIfAborted();
    const player = (this.player = new StreamPlayer(file, film.name, this.sound, film));
    const controls = (this.controls = new Controls(player, {
      toggleFullScreen: () =>
        this.attempt(document.fullscreenElement ? document.exitFullscreen() : this.host.requestFullscreen()),
      toggleVr: () => this.attempt(this.vr?.end() ?? this.startVr(player, controls)),
      chooseSubtitles: (index) => this.chooseSubtitles(index),
    }));
    // The browser reads the subtitles, and they are drawn here.
    for (const track of this.copiesOfTracks())
      this.sound.appendChild(track).onload = () => this.screen.draw();
    this.chooseSubtitles(film.tracks.findIndex((track) => track.default));
    player.store.subscribe((state, before) => {
      if (state.error && !state.shown) this.playFlat(state.error, file);
      else this.show(state, controls);
      this.onChange(state, before);
    });
    element.onkeydown = (event) => this.flat ?? (this.wake(), controls.onKey(event));
    element.onpointermove = () => this.wake();
    this.picture.onclick = (event) => {
      // In full screen, a first touch only brings back the controls.
      const wasResting = element.classList.contains('resting') && document.fullscreenElement !== null;
      this.wake();
      if (!this.flat && !wasResting) controls.onTap(event);
    };
    controls.vr.hidden = !(await hasHeadset());
  }

  private show(state: PlayerState, controls: Controls): void {
    const { shown, stream, error, isPlaying, frame } = state;
    this.screen.show(state);
    controls.show(state);
    if (shown && this.status.isConnected) {
      this.status.remove();
      this.picture.prepend(this.screen.canvas);
    }
    if (stream && !controls.element.isConnected) this.element.append(controls.element);
    // A photo has no other picture to go on to.
    if (isPlaying || frame > 0 || (shown && stream?.times.length === 2)) this.poster?.remove();
    this.say(error ?? shown?.warning);
  }

  private say(text?: string): void {
    if (text === undefined) return this.note.remove();
    if (this.note.textContent !== text) this.note.textContent = text;
    if (!this.note.isConnected) this.picture.append(this.note);
  }

  private attempt(action: Promise<unknown>): void {
    action.catch((error: unknown) => this.say(`That did not work here. ${messageOf(error)}`));
  }

  private async startVr(player: StreamPlayer, { vr: button }: Controls): Promise<void> {
    this.vr = await enterVr(player, this.screen);
    button.textContent = 'Leave VR';
    this.vr.addEventListener('end', () => {
      this.vr = undefined;
      button.textContent = 'Enter VR';
    });
  }

  private copiesOfTracks(): HTMLTrackElement[] {
    return this.film.tracks.map((track) => track.cloneNode() as HTMLTrackElement);
  }

  private chooseSubtitles(index: number): void {
    const tracks = Array.from(this.sound.querySelectorAll('track'));
    tracks.forEach(({ track }, at) => (track.mode = at === index ? 'hidden' : 'disabled'));
    this.controls?.offerSubtitles(
      tracks.map(({ label, srclang }, at) => label || srclang || `Subtitles ${at + 1}`),
      index,
    );
    this.screen.track = tracks[index]?.track;
    this.screen.draw();
  }

  /** The file is an ordinary video too, which the browser may well play where it cannot be shown in 3D. */
  private playFlat(reason: string, file = this.film.file): void {
    if (this.flat) return;
    this.player?.close();
    this.controls?.element.remove();
    this.status.remove();
    this.poster?.remove();
    this.say(reason);
    const { loops, isMuted } = this.film;
    const src = typeof file === 'string' ? file : URL.createObjectURL(file);
    const settings = {
      src,
      controls: true,
      playsInline: true,
      loop: loops ?? false,
      muted: isMuted ?? false,
    };
    const video = (this.flat = create(
      'video',
      { ...settings, hidden: true, preload: 'metadata' },
      ...this.copiesOfTracks(),
    ));
    video.onloadedmetadata = () => {
      video.hidden = video.videoWidth === 0;
      if (!video.hidden) this.say(`This plays flat here. ${reason}`);
    };
    video.onplay = () => this.say(undefined);
    this.picture.prepend(video);
  }

  private wake(): void {
    this.element.classList.remove('resting');
    clearTimeout(this.restTimer);
    this.restTimer = setTimeout(() => this.element.classList.add('resting'), REST_MS);
  }
}
