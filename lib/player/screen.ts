import { clamp } from '../image/geometry';
import { PHASE_SECONDS } from '../stereo/layout';
import { layoutOf } from '../stereo/layouts';
import { parallaxAt } from '../stereo/synthesis';
import { create } from './dom';
import type { PlayerState } from './stream-player';
import { drawSubtitle, subtitleAt } from './subtitles';

/** In percent of the width: the most that subtitles come out of the screen, which is as far as a fit for a TV brings the scene. */
const SUBTITLES_IN_FRONT = 1;

/** The canvas that shows a player's pictures, with their subtitles. */
export class Screen {
  readonly canvas = create('canvas', { role: 'img', ariaLabel: 'Stereo picture' });
  track?: TextTrack;
  /** Hears of each new picture on the canvas. */
  onDrawn?: () => void;
  private state?: PlayerState;
  private phase = 0;
  private phaseTimer?: ReturnType<typeof setInterval>;

  show(state?: PlayerState): void {
    const before = this.state?.shown;
    this.state = state;
    if (state?.shown === before) return;
    if ((state?.shown?.bitmaps.length ?? 0) < 2) {
      clearInterval(this.phaseTimer);
      this.phaseTimer = undefined;
    } else this.phaseTimer ??= setInterval(() => this.draw(this.phase++), 1000 * PHASE_SECONDS);
    this.draw();
  }

  draw(phase = this.phase): void {
    const { shown, stream } = this.state ?? {};
    const { canvas } = this;
    const context = canvas.getContext('2d', { alpha: false });
    if (!shown || !stream || !context) return;
    const bitmap = shown.bitmaps[phase % shown.bitmaps.length];
    const { width, height } = bitmap;
    const layout = layoutOf(shown.layout);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    canvas.style.width = layout.isPixelExact ? `${width / devicePixelRatio}px` : '';
    canvas.style.height = layout.isPixelExact ? `${height / devicePixelRatio}px` : '';
    context.drawImage(bitmap, 0, 0);
    const { times, size } = stream;
    const text = subtitleAt(this.track, (times[shown.frame] + times[shown.frame + 1]) / 2);
    const parallax = clamp(parallaxAt(1, shown.stereo), -SUBTITLES_IN_FRONT, 0);
    if (text) drawSubtitle(context, text, layout, size, parallax);
    Object.assign(canvas.dataset, { frame: shown.frame, draft: shown.isDraft, layout: shown.layout });
    this.onDrawn?.();
  }
}
