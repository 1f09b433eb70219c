import { fitMotion, scaleAffine, STILL, type Affine } from '../image/camera-motion';
import { patchFlowBetween, type PatchFlow } from '../image/flow';
import type { Frame } from '../image/frame';
import type { Size } from '../image/geometry';
import { createPlane, type Plane } from '../image/plane';

/** Frames are looked at no larger than this on their longer side. */
const LONG_SIDE = 240;
/** The least mismatch of a cut, and how many times its neighbours' it must be. Fast action is high all along. */
const MIN_MISMATCH = 0.45;
const OVER_CALM_SIDE = 2;
const OVER_BUSY_SIDE = 1.3;
const NEIGHBOURS = 4;
/** Brightness differences, from 0 to 1, that noise alone gives. */
const NOISE = 0.01;
/** A flash lasts up to this many frames, after which the old picture is back. */
const FLASH_FRAMES = 2;

/** Frames that correlate this well show the same thing, however the light has changed. */
const SAME_SCENE = 0.85;

function correlationOf({ data: a }: Plane, { data: b }: Plane): number {
  let sumA = 0;
  let sumB = 0;
  let aa = 0;
  let ab = 0;
  let bb = 0;
  for (let at = 0; at < a.length; at++) {
    sumA += a[at];
    sumB += b[at];
    aa += a[at] * a[at];
    ab += a[at] * b[at];
    bb += b[at] * b[at];
  }
  return (
    (ab - (sumA * sumB) / a.length) /
    Math.sqrt((aa - (sumA * sumA) / a.length) * (bb - (sumB * sumB) / a.length))
  );
}

/** How unlike two frames are once motion is followed, beside how unlike they would be by chance. */
function mismatchOf({ cost }: PatchFlow, from: Plane, to: Plane): number {
  const error =
    cost.data.reduce((sum, squared) => sum + Math.sqrt(Math.max(squared, 0)), 0) / cost.data.length;
  let contrast = 0;
  const step = Math.min(3 * from.width + 3, from.data.length - 1);
  for (let at = step; at < from.data.length; at++)
    contrast += Math.abs(from.data[at] - from.data[at - step]) + Math.abs(to.data[at] - to.data[at - step]);
  const mismatch = error / (contrast / (2 * from.data.length) + NOISE);
  return mismatch > MIN_MISMATCH && correlationOf(from, to) > SAME_SCENE ? MIN_MISMATCH : mismatch;
}

/** Finds cuts, and the camera's motion between them, from frames' brightness as they go by. */
export class ShotFinder {
  private readonly scale: number;
  private readonly recent: Plane[] = [];
  /** Frame -> how unlike the frame before it is. */
  private readonly mismatches: number[] = [];
  private readonly steps: Affine[] = [];
  private readonly flashes = new Set<number>();

  constructor(private readonly size: Size) {
    this.scale = Math.ceil(Math.max(size.width, size.height) / LONG_SIDE);
  }

  /** Its first plane is 8-bit brightness. */
  add(content: Frame): void {
    const luma = this.shrink(content);
    const before = this.recent.at(-1);
    const frame = this.mismatches.length;
    const flow = before && patchFlowBetween(before, luma);
    this.mismatches.push(flow ? mismatchOf(flow, before, luma) : 0);
    if (flow) this.steps.push(scaleAffine(fitMotion(flow), this.scale));
    for (let length = 1; length <= FLASH_FRAMES && this.mismatches[frame] > MIN_MISMATCH; length++) {
      const old = this.recent.at(-1 - length);
      const isBack =
        old &&
        this.mismatches[frame - length] > MIN_MISMATCH &&
        mismatchOf(patchFlowBetween(old, luma), old, luma) < MIN_MISMATCH;
      for (let lit = frame - length; isBack && lit <= frame; lit++) this.flashes.add(lit);
    }
    this.recent.push(luma);
    if (this.recent.length > FLASH_FRAMES + 1) this.recent.shift();
  }

  /** `cuts` are the first frames of new shots. `steps[n]` moves frame n's picture onto the next. */
  finish(): { cuts: number[]; steps: Affine[] } {
    const { mismatches } = this;
    const cuts = mismatches.flatMap((mismatch, frame) => {
      // The second highest on each side, so that another cut close by does not hide this one.
      const sides = [
        mismatches.slice(Math.max(1, frame - NEIGHBOURS), frame),
        mismatches.slice(frame + 1, frame + 1 + NEIGHBOURS),
      ].map((side) => side.toSorted((a, b) => b - a)[1] ?? 0);
      const standsOut =
        mismatch > OVER_CALM_SIDE * Math.min(...sides) && mismatch > OVER_BUSY_SIDE * Math.max(...sides);
      const isPeak = mismatch >= Math.max(...mismatches.slice(Math.max(0, frame - 1), frame + 2));
      return mismatch > MIN_MISMATCH && standsOut && isPeak && !this.flashes.has(frame) ? frame : [];
    });
    const unknown = new Set([...cuts, ...this.flashes]);
    return { cuts, steps: this.steps.map((step, frame) => (unknown.has(frame + 1) ? STILL : step)) };
  }

  private shrink({ pool, planes: [{ address, stride }] }: Frame): Plane {
    const bytes = new Uint8Array(pool.buffer, address);
    const { scale, size } = this;
    const luma = createPlane({
      width: Math.max(1, Math.floor(size.width / scale)),
      height: Math.max(1, Math.floor(size.height / scale)),
    });
    const across = Math.min(scale, size.width);
    const down = Math.min(scale, size.height);
    for (let y = 0, at = 0; y < luma.height; y++) {
      for (let x = 0; x < luma.width; x++) {
        let sum = 0;
        for (let row = y * scale; row < y * scale + down; row++) {
          for (let column = x * scale; column < x * scale + across; column++)
            sum += bytes[row * stride + column];
        }
        luma.data[at++] = sum / (255 * across * down);
      }
    }
    return luma;
  }
}
