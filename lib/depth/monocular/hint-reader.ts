import { using, type Frame } from '../../image/frame';
import { RecentMap } from '../../recent-map';
import type { MonocularHints } from './hints';
import { HintWindow } from './steady-hints';

/** Playback that is short of time reads automatic depth from one frame in so many. */
const HASTY_STEP = 4;
const KEPT_STILLS = 32;

/** The hints of one piece of footage, which it reads as far back as they need. */
export class HintReader {
  private readonly window = new HintWindow();
  private readonly hastyWindow = new HintWindow(HASTY_STEP);
  private readonly stills = new RecentMap<number, MonocularHints>(KEPT_STILLS);

  /** `frameAt` is asked for frames in order, and for at most those of the steadying window. */
  constructor(private readonly frameAt: (frame: number) => Frame | Promise<Frame>) {}

  /** From one frame alone. They are noisier, but need no frames before it. */
  async stillHintsAt(frame: number): Promise<MonocularHints> {
    const known = this.stills.get(frame);
    if (known) return known;
    const window = new HintWindow();
    using(await this.frameAt(frame), (content) => window.add(frame, content));
    return this.stills.keep(frame, window.hintsAt(frame, frame));
  }

  async hintsAt(frame: number, framesIntoShot: number, isHasty = false): Promise<MonocularHints> {
    const firstOfShot = Math.max(0, frame - framesIntoShot);
    const window = isHasty ? this.hastyWindow : this.window;
    const at = isHasty ? firstOfShot + Math.floor((frame - firstOfShot) / HASTY_STEP) : frame;
    // In haste, it does not go back for frames that it has missed.
    for (const missing of window.missingFor(at, isHasty ? at : firstOfShot))
      using(await this.frameAt(isHasty ? frame : missing), (content) => window.add(missing, content));
    return window.hintsAt(at, firstOfShot);
  }
}
