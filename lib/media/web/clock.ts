/** Drift from the sound, in seconds, that is left alone. An element's time moves in coarse steps. */
const TOLERATED_DRIFT = 0.04;

/** Playback time. It follows the sound while there is any, and the wall clock otherwise. */
export class Clock {
  private origin = 0;
  private speed = 1;

  constructor(private readonly sound?: HTMLAudioElement) {}

  /** There is sound only at normal speed. */
  start(seconds: number, speed: number): void {
    this.speed = speed;
    this.origin = (speed * performance.now()) / 1000 - seconds;
    if (!this.sound || speed !== 1) return;
    this.sound.currentTime = seconds;
    // If the browser will not play it, the picture goes on in silence.
    this.sound.play().catch(() => undefined);
  }

  stop(): void {
    this.sound?.pause();
  }

  now(): number {
    const { sound } = this;
    const seconds = (this.speed * performance.now()) / 1000 - this.origin;
    if (!sound || sound.paused || sound.error || Math.abs(sound.currentTime - seconds) < TOLERATED_DRIFT)
      return seconds;
    this.origin += seconds - sound.currentTime;
    return sound.currentTime;
  }
}
