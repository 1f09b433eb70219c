import type { FrameRange } from '../../project/document';
import { Clock } from './clock';

export interface PlaybackParts<Shown> {
  /** Frame -> when it is shown, in seconds, with the end of the last one after them. */
  readonly times: readonly number[];
  readonly sound?: HTMLAudioElement;
  /** The most times that the picture may be halved to keep up. */
  readonly maxHalvings: number;
  /** The frames to loop over. Without it, all of them. */
  range?(): FrameRange;
  /** Without it, playback starts again at the end. */
  end?(): void;
  render(frame: number, halvings: number): Promise<Shown>;
  /** A better picture of a frame that has been on show for a moment. `interrupt` tells it that it is no longer wanted. */
  refine(frame: number): Promise<Shown | undefined>;
  interrupt(): void;
  /** `isPlaying` tells a frame that playback reached from one that was asked for. */
  present(frame: number, shown: Shown, isPlaying: boolean): void;
  discard(shown: Shown): void;
  fail(error: unknown): void;
}

/** Playback gives up resolution once it has used up this share of the frames that it makes ahead. A few slow frames cost nothing. */
const PATIENCE = 0.75;
/** The machine may only have been busy for a moment, so the larger size is tried again after so many frames, and then ever more seldom. */
const FIRST_RETRY_FRAMES = 60;
/** Skipping a frame saves little, as it must still be decoded. So one that would be this late is shown all the same. */
const MOST_LAG_SECONDS = 0.04;
/** Drafts stay at least this wide. */
const MIN_DRAFT_WIDTH = 480;
const REFINE_AFTER_MS = 300;
/** A picture that takes longer than this to make lags behind a slider. */
const RESPONSE_MS = 30;
const FRAMES_AHEAD = 8;
const LONGEST_HEAD_START_MS = 600;

export function halvingsAllowed(width: number): number {
  return Math.max(0, Math.floor(Math.log2(width / MIN_DRAFT_WIDTH)));
}

/** Shows one frame, or plays in a loop, with one render under way at a time. The editor and the player share it. */
export class Playback<Shown> {
  private readonly clock: Clock;
  private frame = 0;
  private isPlaying = false;
  private speed = 1;
  private isStale = false;
  private isRunning = false;
  private isClosed = false;
  /** Raised by each seek, play and pause, which makes a playing frame under way pointless. */
  private epoch = 0;
  private halvings = 0;
  private isAdjusting = false;
  private adjustingHalvings = 0;
  /** In frames: how far making them has fallen behind showing them. */
  private backlog = 0;
  private renderSeconds = 0;
  /** Frames in a row that were made with time to spare, and how many it takes to try the larger size. */
  private easyFrames = 0;
  private retryFrames = FIRST_RETRY_FRAMES;
  private refineTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly parts: PlaybackParts<Shown>) {
    this.clock = new Clock(parts.sound);
  }

  /** Goes to a frame, and plays on from it or stays. */
  cue(frame: number, isPlaying: boolean, speed = 1, isAdjusting = false): void {
    this.stopRefining();
    this.speed = speed;
    this.epoch++;
    this.frame = frame;
    this.isPlaying = isPlaying;
    this.isAdjusting = isAdjusting;
    this.clock.stop();
    if (!isPlaying) {
      this.halvings = this.backlog = 0;
      this.retryFrames = FIRST_RETRY_FRAMES;
    }
    this.isStale = true;
    void this.run();
  }

  /** Something that the picture depends on has changed. With `mayHalve`, a quick answer matters more than a sharp one until the changes stop. */
  refresh(mayHalve = false): void {
    if (!this.isPlaying) this.cue(this.frame, false, 1, mayHalve);
  }

  close(): void {
    this.isClosed = true;
    this.stopRefining();
    this.clock.stop();
  }

  private async run(): Promise<void> {
    if (this.isRunning) return;
    this.isRunning = true;
    while (!this.isClosed && this.isStale) {
      try {
        await this.showCued();
      } catch (error) {
        this.isPlaying = false;
        this.epoch++;
        this.clock.stop();
        if (!this.isClosed) this.parts.fail(error);
      }
    }
    this.isRunning = false;
  }

  private stopRefining(): void {
    if (this.refineTimer !== undefined) this.parts.interrupt();
    clearTimeout(this.refineTimer);
    this.refineTimer = undefined;
  }

  private async refine(): Promise<void> {
    const { frame, epoch } = this;
    const shown = await this.parts.refine(frame);
    if (shown && epoch === this.epoch && !this.isClosed) this.parts.present(frame, shown, false);
    else if (shown) this.parts.discard(shown);
  }

  /** Shown even if the playhead has moved on, so that scrubbing gives a steady run of pictures. */
  private async showCued(): Promise<void> {
    const { frame, isPlaying } = this;
    const halvings = this.isAdjusting ? this.adjustingHalvings : this.halvings;
    this.isStale = false;
    const started = performance.now();
    const shown = await this.parts.render(frame, halvings);
    if (this.isAdjusting && performance.now() - started > RESPONSE_MS)
      this.adjustingHalvings = Math.min(1, this.parts.maxHalvings);
    if (this.isClosed) return this.parts.discard(shown);
    this.parts.present(frame, shown, isPlaying && !this.isStale);
    if (this.isStale) return;
    if (this.isPlaying) return this.play();
    const improve = (): void =>
      halvings > 0
        ? this.cue(frame, false)
        : void this.refine().catch((error: unknown) => this.parts.fail(error));
    this.refineTimer = setTimeout(improve, REFINE_AFTER_MS);
  }

  /** From the frame on show to the end of the range, or until the next cue. Frames are made ahead, so that one slow frame is not late. */
  private async play(): Promise<void> {
    const { times } = this.parts;
    const { epoch, speed } = this;
    const way = Math.sign(speed);
    const isCurrent = (): boolean => epoch === this.epoch && !this.isClosed;
    const range = (): FrameRange => this.parts.range?.() ?? { first: 0, last: times.length - 2 };
    const isInRange = (frame: number): boolean => frame >= range().first && frame <= range().last;
    // Going backwards, a frame is due when the clock comes down to its end.
    const dueAt = (frame: number): number => times[way > 0 ? frame : frame + 1];
    const showings: Promise<void>[] = [];
    let lastShowing: Promise<void> | undefined;
    const made: [frame: number, shown: Shown][] = [];
    const start = this.frame;

    const showMade = (): void => {
      if (!lastShowing && isCurrent()) this.clock.start(dueAt(start), speed);
      lastShowing ??= Promise.resolve();
      for (const [frame, shown] of made.splice(0)) {
        lastShowing = lastShowing.then(async () => {
          await this.waitUntil(dueAt(frame), epoch);
          if (!isCurrent()) return this.parts.discard(shown);
          this.frame = frame;
          this.parts.present(frame, shown, true);
        });
        showings.push(lastShowing);
      }
    };

    const begun = performance.now();
    let frame = start + way;
    for (; isCurrent(); frame += way) {
      const readyAt = lastShowing && this.clock.now() + (this.renderSeconds - MOST_LAG_SECONDS) * speed;
      while (readyAt !== undefined && isInRange(frame) && way * (readyAt - dueAt(frame + way)) >= 0)
        frame += way;
      if (!isInRange(frame)) break;
      const started = performance.now();
      made.push([frame, await this.parts.render(frame, this.halvings)]);
      // The head start is on nobody's clock, and is slow while code warms up.
      if (lastShowing || made.length > FRAMES_AHEAD / 2)
        this.notePace((performance.now() - started) / 1000, times[frame + 1] - times[frame]);
      if (lastShowing || made.length === FRAMES_AHEAD || performance.now() - begun > LONGEST_HEAD_START_MS)
        showMade();
      if (showings.length >= FRAMES_AHEAD) await showings.shift();
    }
    showMade();
    await lastShowing;
    if (isInRange(this.frame)) await this.waitUntil(dueAt(frame), epoch);
    if (!isCurrent()) return;
    if (this.parts.end) this.parts.end();
    else this.cue(way > 0 ? range().first : range().last, true, speed);
  }

  private async waitUntil(seconds: number, epoch: number): Promise<void> {
    const left = (): number => (seconds - this.clock.now()) / this.speed;
    while (left() > 0.004 && epoch === this.epoch && !this.isClosed) {
      await new Promise((resolve) => setTimeout(resolve, Math.min(left() * 1000, 50)));
    }
  }

  private notePace(renderSeconds: number, frameSeconds: number): void {
    // Aiming further ahead than this would only make the next render longer still.
    this.renderSeconds = Math.min(renderSeconds, frameSeconds);
    this.backlog = Math.max(0, this.backlog + renderSeconds / frameSeconds - 1);
    this.easyFrames = this.backlog < 1 ? this.easyFrames + 1 : 0;
    if (this.backlog >= PATIENCE * FRAMES_AHEAD && this.halvings < this.parts.maxHalvings) {
      this.halvings++;
      this.backlog = 0;
    } else if (this.halvings > 0 && this.easyFrames >= this.retryFrames) {
      this.halvings--;
      this.easyFrames = 0;
      this.retryFrames *= 4;
    }
  }
}
