import { clamp } from '../image/geometry';
import { viewingLayouts } from '../stereo/layouts';
import { formatSeconds } from '../words';
import { create, dress } from './dom';
import { AS_MADE, SKIP_SECONDS, type PlayerState, type StreamPlayer } from './stream-player';

const MOST_DEPTH = 2;
const MOST_DISTANCE = 0.5;
const DEPTH_STEP = 0.1;

/** What the controls ask of their element, beside the player. */
export interface Actions {
  toggleFullScreen(): void;
  toggleVr(): void;
  /** -1 is none. */
  chooseSubtitles(index: number): void;
}

function slider(label: string, hint: string, min: number, max: number): HTMLInputElement {
  return create('input', {
    type: 'range',
    ariaLabel: label,
    title: hint,
    min: `${min}`,
    max: `${max}`,
    step: '5',
  });
}

/** The bar under the picture, and the keys. */
export class Controls {
  readonly element: HTMLElement;
  readonly vr = create('button', { className: 'text', hidden: true }, 'Enter VR');
  private readonly position = create('input', { type: 'range', ariaLabel: 'Position', min: '0' });
  private readonly play = create('button');
  private readonly mute = create('button');
  private readonly time = create('span', { className: 'time' });
  private readonly depth = slider(
    'Depth',
    'How strong the 3D is, beside what the artist chose',
    0,
    100 * MOST_DEPTH,
  );
  private readonly depthText = create('output', { ariaHidden: 'true' });
  private readonly distance = slider(
    'Distance',
    'Moves the scene into the screen, or out of it',
    -100 * MOST_DISTANCE,
    100 * MOST_DISTANCE,
  );
  private readonly reset = dress(
    create('button', { className: 'rare' }),
    "Back to the artist's settings",
    'reset',
  );
  private readonly subtitles = create('select', { ariaLabel: 'Subtitles', hidden: true });
  private readonly layout = create(
    'select',
    { ariaLabel: 'Layout' },
    ...viewingLayouts.map(({ id, label }) => new Option(label, id)),
  );

  constructor(
    private readonly player: StreamPlayer,
    private readonly actions: Actions,
  ) {
    const { position, play, mute, time, depth, distance, reset, subtitles, layout, vr } = this;
    const fullScreen = dress(
      create('button', { hidden: !document.fullscreenEnabled }),
      'Full screen',
      'fullScreen',
    );
    position.oninput = () => player.seek(position.valueAsNumber);
    play.onclick = () => player.togglePlaying();
    mute.onclick = () => this.toggleMute();
    depth.oninput = () => player.adjust({ depth: depth.valueAsNumber / 100 });
    distance.oninput = () => player.adjust({ distance: distance.valueAsNumber / 100 });
    reset.onclick = () => player.adjust(AS_MADE);
    subtitles.onchange = () => actions.chooseSubtitles(subtitles.selectedIndex - 1);
    layout.onchange = () => player.change({ layout: layout.value });
    vr.onclick = () => actions.toggleVr();
    fullScreen.onclick = () => actions.toggleFullScreen();
    const adjusting = [
      create('label', {}, 'Depth', depth, this.depthText),
      create('label', { className: 'rare' }, 'Distance', distance),
      reset,
    ];
    const row = create(
      'div',
      { className: 'row' },
      play,
      mute,
      time,
      ...adjusting,
      subtitles,
      layout,
      vr,
      fullScreen,
    );
    this.element = create('div', { className: 'controls' }, position, row);
  }

  offerSubtitles(labels: readonly string[], chosen: number): void {
    this.subtitles.replaceChildren(...['No subtitles', ...labels].map((label) => new Option(label)));
    this.subtitles.selectedIndex = chosen + 1;
    this.subtitles.hidden = labels.length === 0;
  }

  show({ stream, frame, isPlaying, isMuted, layout, adjustment }: PlayerState): void {
    if (!stream) return;
    const { times, hasSound } = stream;
    const elapsed = formatSeconds(times[frame] - times[0], 1);
    Object.assign(this.position, { max: times.length - 2, value: frame, ariaValueText: elapsed });
    this.time.textContent = `${elapsed} / ${formatSeconds(times[times.length - 1] - times[0], 1)}`;
    dress(this.play, isPlaying ? 'Pause' : 'Play', isPlaying ? 'pause' : 'play').disabled = times.length <= 2;
    dress(this.mute, isMuted ? 'Unmute' : 'Mute', isMuted || !hasSound ? 'muted' : 'sound').disabled =
      !hasSound;
    this.depth.valueAsNumber = Math.round(100 * adjustment.depth);
    this.depthText.textContent = this.depth.ariaValueText = `${this.depth.value}%`;
    this.distance.valueAsNumber = Math.round(100 * adjustment.distance);
    this.reset.disabled = adjustment.depth === AS_MADE.depth && adjustment.distance === AS_MADE.distance;
    if (this.layout.value !== layout) this.layout.value = layout;
  }

  /** The keys of video sites. A control that has the focus keeps those that it has a use for. */
  onKey(event: KeyboardEvent): void {
    const { player, subtitles } = this;
    const { key, ctrlKey, metaKey, altKey } = event;
    const focused = event.target as Element;
    const isTaken =
      focused.matches('select') ||
      (focused.matches('button') && key === ' ') ||
      (focused.matches('input') && focused !== this.position && /^(Arrow|Home|End)/.test(key));
    const { frame, adjustment } = player.store.getState();
    const deepen = (step: number): void =>
      player.adjust({ depth: clamp(Math.round(100 * (adjustment.depth + step)) / 100, 0, MOST_DEPTH) });
    const nextSubtitles = (): void =>
      this.actions.chooseSubtitles(((subtitles.selectedIndex + 1) % subtitles.length) - 1);
    const keys: Record<string, (() => void) | undefined> = {
      ' ': () => player.togglePlaying(),
      k: () => player.togglePlaying(),
      arrowleft: () => player.skip(-SKIP_SECONDS),
      arrowright: () => player.skip(SKIP_SECONDS),
      ',': () => player.seek(frame - 1),
      '.': () => player.seek(frame + 1),
      home: () => player.seek(0),
      end: () => player.seek(Infinity),
      arrowup: () => deepen(DEPTH_STEP),
      arrowdown: () => deepen(-DEPTH_STEP),
      m: () => this.toggleMute(),
      c: nextSubtitles,
      f: () => this.actions.toggleFullScreen(),
    };
    const act = isTaken || ctrlKey || metaKey || altKey ? undefined : keys[key.toLowerCase()];
    if (!act) return;
    event.preventDefault();
    act();
  }

  /** A tap plays or pauses. A double tap at a side skips, and in the middle goes full screen. */
  onTap({ detail, offsetX, target }: MouseEvent): void {
    // The second of two taps takes back what the first did.
    this.player.togglePlaying();
    if (detail !== 2) return;
    const third = Math.floor((3 * offsetX) / (target as Element).clientWidth) - 1;
    if (third === 0) this.actions.toggleFullScreen();
    else this.player.skip(Math.sign(third) * 2 * SKIP_SECONDS);
  }

  private toggleMute(): void {
    this.player.change({ isMuted: !this.player.store.getState().isMuted });
  }
}
