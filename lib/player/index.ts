// What `import 'relievo/player'` gives: the <relievo-player> element. docs/player.md is its contract.
import { viewingLayouts } from '../stereo/layouts';
import { create } from './dom';
import { Showing } from './showing';
import type { PlayerState } from './stream-player';
import { STYLES } from './styles';

const TAG = 'relievo-player';

function fileNameIn(url: string): string {
  const name =
    url
      .replace(/[?#].*/s, '')
      .split('/')
      .at(-1) ?? '';
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

// A page may be rendered on a server first, which has no elements.
const Base =
  (globalThis as Partial<typeof globalThis>).HTMLElement ?? (Object as unknown as typeof HTMLElement);

export class RelievoPlayer extends Base {
  static readonly observedAttributes = ['src', 'layout'];
  private readonly root = this.attachShadow({ mode: 'open', delegatesFocus: true });
  private showing?: Showing;
  private chosenFile?: Blob;
  private isReopening = false;

  constructor() {
    super();
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLES);
    this.root.adoptedStyleSheets = [sheet];
  }

  /** A file of the viewer's own, in place of `src`. It is never uploaded. */
  get file(): Blob | undefined {
    return this.chosenFile;
  }

  set file(file: Blob | undefined) {
    this.chosenFile = file;
    this.reopen();
  }

  get paused(): boolean {
    return !this.state?.isPlaying;
  }

  /** In seconds. It is NaN until the film has opened. */
  get duration(): number {
    const times = this.state?.stream?.times;
    return times ? times[times.length - 1] - times[0] : NaN;
  }

  get currentTime(): number {
    const { stream, frame = 0 } = this.state ?? {};
    return stream ? stream.times[frame] - stream.times[0] : 0;
  }

  set currentTime(seconds: number) {
    this.showing?.player?.skip(seconds - this.currentTime);
  }

  private get state(): PlayerState | undefined {
    return this.showing?.player?.store.getState();
  }

  private get wantedLayout(): string | undefined {
    return viewingLayouts.find(({ id }) => id === this.getAttribute('layout'))?.id;
  }

  play(): void {
    if (this.paused) this.showing?.player?.togglePlaying();
  }

  pause(): void {
    if (!this.paused) this.showing?.player?.togglePlaying();
  }

  connectedCallback(): void {
    this.reopen();
  }

  disconnectedCallback(): void {
    this.reopen();
  }

  attributeChangedCallback(name: string, before: string | null, value: string | null): void {
    if (value === before) return;
    if (name === 'src') this.reopen();
    else if (this.wantedLayout) this.showing?.player?.change({ layout: this.wantedLayout });
  }

  /** Once, after all the changes that are made together. */
  private reopen(): void {
    if (this.isReopening) return;
    this.isReopening = true;
    queueMicrotask(() => {
      this.isReopening = false;
      this.showing?.close();
      this.showing = this.isConnected ? this.open() : undefined;
      this.root.replaceChildren(this.showing?.element ?? '');
      if (this.hasAttribute('autofocus')) this.showing?.element.focus({ preventScroll: true });
    });
  }

  private open(): Showing | undefined {
    const src = this.getAttribute('src');
    const file = this.chosenFile ?? (src ? create('a', { href: src }).href : undefined);
    if (!file) return undefined;
    const ownName = typeof file === 'string' ? fileNameIn(file) : (file as Partial<File>).name;
    const film = {
      file,
      name: this.getAttribute('label') || ownName || 'The film',
      poster: this.getAttribute('poster') ?? undefined,
      tracks: Array.from(
        this.querySelectorAll<HTMLTrackElement>('track:is([kind=subtitles], [kind=captions], :not([kind]))'),
      ),
      layout: this.wantedLayout,
      loops: this.hasAttribute('loop'),
      isMuted: this.hasAttribute('muted'),
      isServed: this.hasAttribute('served'),
    };
    return new Showing(film, this, (state, before) => this.announce(state, before));
  }

  /** Under the names that a video element uses. */
  private announce(state: PlayerState, before: PlayerState): void {
    const events = {
      loadedmetadata: state.stream !== before.stream,
      play: state.isPlaying && !before.isPlaying,
      timeupdate: state.frame !== before.frame,
      pause: !state.isPlaying && before.isPlaying,
      ended: state.hasEnded && !before.hasEnded,
      error: state.error !== undefined && state.error !== before.error,
    };
    for (const [name, hasHappened] of Object.entries(events))
      if (hasHappened) this.dispatchEvent(new Event(name));
  }
}

if ('customElements' in globalThis && !customElements.get(TAG)) customElements.define(TAG, RelievoPlayer);
