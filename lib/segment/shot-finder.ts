import { fitMotion, scaleAffine, STILL, type Affine } from '../image/camera-motion';
import { converted } from '../image/convert';
import { patchFlowBetween, type PatchFlow } from '../image/flow';
import { using, type Frame } from '../image/frame';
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

/** Whether a frame starts a shot is settled by so many frames before it and after it. */
export const CUT_REACH = { back: NEIGHBOURS + 1, ahead: NEIGHBOURS };

/** The mean brightness of blocks `scale` pixels wide, from 0 to 1. */
function shrunk(frame: Frame, scale: number): Plane {
  if (frame.pixelFormat.sampleBytes > 1)
    return using(converted(frame, 'yuv420p'), (planar) => shrunk(planar, scale));
  const { pool, width, height } = frame;
  const [{ address, stride }] = frame.planes;
  const luma = createPlane({
    width: Math.max(1, Math.floor(width / scale)),
    height: Math.max(1, Math.floor(height / scale)),
  });
  const across = Math.min(scale, width);
  const down = Math.min(scale, height);
  pool.withBlocks([2 * width], ([sumsAt]) => {
    const sums = new Uint16Array(pool.buffer, sumsAt, width);
    for (let y = 0, at = 0; y < luma.height; y++) {
      pool.kernels.sumByteRows(address + y * scale * stride, stride, down, sumsAt, width);
      for (let x = 0; x < luma.width; x++) {
        let sum = 0;
        for (let column = x * scale; column < x * scale + across; column++) sum += sums[column];
        luma.data[at++] = sum / (255 * across * down);
      }
    }
  });
  return luma;
}

interface Sighted {
  readonly luma: Plane;
  /** From the frame before. Each is worked out when it is first needed. */
  flow?: PatchFlow;
  mismatch?: number;
}

/**
 * Finds cuts, and the camera's motion between them, from frames' brightness as they go by. It keeps only the latest, so
 * ask about a frame as soon as `CUT_REACH.ahead` more have been added, or the last has. An answer does not depend on where the frames began.
 */
export class ShotFinder {
  private readonly scale: number;
  private readonly frames = new Map<number, Sighted>();

  constructor({ width, height }: Size) {
    this.scale = Math.ceil(Math.max(width, height) / LONG_SIDE);
  }

  /** Returns the small picture that it goes by. */
  add(frame: number, content: Frame): Plane {
    const luma = shrunk(content, this.scale);
    this.frames.set(frame, { luma });
    this.frames.delete(frame - CUT_REACH.back - CUT_REACH.ahead - 1);
    return luma;
  }

  /** Whether it is the first frame of a new shot. */
  isCut(frame: number): boolean {
    const before = this.frames.get(frame - 1);
    const own = this.frames.get(frame);
    // Nearly every frame is ruled out here, before any flow is needed.
    if (!before || !own || correlationOf(before.luma, own.luma) > SAME_SCENE) return false;
    const mismatch = this.mismatchAt(frame);
    if (mismatch <= MIN_MISMATCH) return false;
    // The second highest on each side, so that another cut close by does not hide this one.
    const sides = [-1, 1].map(
      (way) =>
        Array.from({ length: NEIGHBOURS }, (_, step) => this.mismatchAt(frame + way * (step + 1))).sort(
          (a, b) => b - a,
        )[1],
    );
    const standsOut =
      mismatch > OVER_CALM_SIDE * Math.min(...sides) && mismatch > OVER_BUSY_SIDE * Math.max(...sides);
    const isPeak = mismatch >= Math.max(this.mismatchAt(frame - 1), this.mismatchAt(frame + 1));
    return standsOut && isPeak && !this.isInFlash(frame);
  }

  /** What moves the picture of the frame before onto this one's. Across a cut or a flash that is unknown, and taken to be nothing. */
  stepTo(frame: number): Affine {
    const flow = this.flowTo(frame);
    if (!flow || this.isCut(frame) || this.isInFlash(frame)) return STILL;
    return scaleAffine(fitMotion(flow), this.scale);
  }

  private flowTo(frame: number): PatchFlow | undefined {
    const before = this.frames.get(frame - 1);
    const own = this.frames.get(frame);
    return before && own && (own.flow ??= patchFlowBetween(before.luma, own.luma));
  }

  /** How unlike the frame before it is. Beyond the ends of the footage, 0. */
  private mismatchAt(frame: number): number {
    const before = this.frames.get(frame - 1);
    const own = this.frames.get(frame);
    const flow = this.flowTo(frame);
    return before && own && flow ? (own.mismatch ??= mismatchOf(flow, before.luma, own.luma)) : 0;
  }

  /** From a flash's first frame to the one on which the old picture is back. */
  private isInFlash(frame: number): boolean {
    for (let length = 1; length <= FLASH_FRAMES; length++) {
      for (let lit = frame - length; lit <= frame; lit++) {
        const old = this.frames.get(lit - 1)?.luma;
        const back = this.frames.get(lit + length)?.luma;
        if (!old || !back || Math.min(this.mismatchAt(lit), this.mismatchAt(lit + length)) <= MIN_MISMATCH)
          continue;
        if (mismatchOf(patchFlowBetween(old, back), old, back) < MIN_MISMATCH) return true;
      }
    }
    return false;
  }
}
