import { Frame } from '../image/frame';
import type { Size } from '../image/geometry';
import type { OtherFrame, RgbdFrame } from './view';

/** Disocclusions are filled from every so many frames. Neighbouring frames then draw on the same ones, which keeps the fill steady. */
const SPACING = 4;
/** In frames. An export must hold every frame that it has looked ahead to, but only some of those behind. */
const FURTHEST_BACK = 28;
const FURTHEST_AHEAD = 16;
/** Above this many pixels, the reach shrinks to keep the memory. */
const ROOMY_PIXELS = 1280 * 720;

export function reachFor({ width, height }: Size): { back: number; ahead: number } {
  const share = Math.min(1, Math.sqrt(ROOMY_PIXELS / (width * height)));
  return { back: Math.ceil(FURTHEST_BACK * share), ahead: Math.ceil(FURTHEST_AHEAD * share) };
}

interface Slot {
  readonly frame: number;
  readonly firstOfShot: number;
  readonly frames: Readonly<Record<'colours' | 'depth' | 'luma', Frame>>;
}

/** Keeps the frames that others fill their disocclusions from. */
export class OtherFrames {
  private readonly slots: (Slot | undefined)[] = [];

  constructor(private readonly size: Size) {}

  /** Those that `frame` draws on unless a cut comes first, from the nearest in time. */
  wantedBy(frame: number, framesIntoShot: number, frameCount = Infinity): number[] {
    const { back, ahead } = reachFor(this.size);
    const wanted = [];
    for (
      let other = Math.max(0, frame - Math.min(framesIntoShot, back - 1));
      other < Math.min(frameCount, frame + ahead);
      other++
    )
      if (other !== frame && other % SPACING === 0) wanted.push(other);
    return wanted.sort((a, b) => Math.abs(a - frame) - Math.abs(b - frame));
  }

  has(frame: number): boolean {
    return this.slots[this.slotOf(frame)]?.frame === frame;
  }

  /** Frames that none draws on are passed over. */
  offer(frame: number, rgbdOf: () => RgbdFrame, framesIntoShot: number): void {
    if (frame % SPACING !== 0) return;
    const { colours, depth } = rgbdOf();
    const luma = Frame.allocate('gray', colours);
    colours.pool.kernels.lumaOfWords(colours.address, luma.address, luma.byteLength);
    const slot = this.slotOf(frame);
    this.vacate(slot);
    const frames = { colours: colours.retain(), depth: depth.retain(), luma };
    this.slots[slot] = { frame, firstOfShot: frame - framesIntoShot, frames };
  }

  /** Releases them all. */
  forget(): void {
    for (const slot of this.slots.keys()) this.vacate(slot);
  }

  /** They last until more are offered. */
  of(frame: number, framesIntoShot: number): OtherFrame[] {
    const { back, ahead } = reachFor(this.size);
    return this.wantedBy(frame, framesIntoShot).flatMap((other) => {
      const slot = this.slots[this.slotOf(other)];
      if (slot?.frame !== other || slot.firstOfShot > frame) return [];
      const weight = Math.min(1, (other - frame + back) / SPACING, (frame + ahead - other) / SPACING);
      return { ...slot.frames, offset: other - frame, weight };
    });
  }

  private vacate(slot: number): void {
    for (const frame of Object.values(this.slots[slot]?.frames ?? {})) frame.release();
    this.slots[slot] = undefined;
  }

  private slotOf(frame: number): number {
    const { back, ahead } = reachFor(this.size);
    return Math.floor(frame / SPACING) % (Math.ceil((back + ahead) / SPACING) + 1);
  }
}
