import type { Luma } from '../../image/luma';
import { noPicture } from '../contours/method';
import { mixedWithEdges, shape } from '../contours/mixed';
import { points } from '../contours/points';
import { exactExp } from '../entropy/exact-math';
import { fitCheapest } from '../tolerance/cheapest';
import { pointFitter } from '../tolerance/control-points';
import { ContourSimplifier } from '../tolerance/contour-simplifier';
import type { FrameCues } from './frame-cues';
import { encodeGopCues, type GopCues } from './payload';
import type { LumaSource } from './picture-check';

/** The terms of Zhang's Eq. 14. */
export interface Outcome {
  /** D_2D: the squared error of the luma. */
  readonly pictureError: number;
  /** D_cue. The tolerance bounds the Hausdorff distance already, so this counts the pixels that are wrong or flicker. */
  readonly cueError: number;
  readonly bits: number;
}

export function costOf({ pictureError, cueError, bits }: Outcome, lambda: number): number {
  return pictureError + cueError + lambda * bits;
}

/** H.264's usual λ, 0.85 · 2^((QP − 12) / 3). */
export function lambdaAt(quantizer: number): number {
  return 0.85 * exactExp((Math.LN2 * (quantizer - 12)) / 3);
}

export interface CodedCues {
  readonly payload: Uint8Array;
  readonly cueError: number;
}

async function simplified(
  gop: GopCues,
  tolerance: number,
  lumaAt: LumaSource,
): Promise<{ gop: GopCues; cueError: number }> {
  let luma: Luma | undefined;
  const fit =
    gop.method === points ? pointFitter(gop.size, tolerance, () => luma ?? noPicture()) : fitCheapest;
  const simplifier = new ContourSimplifier(gop.size, tolerance, fit);
  const frames: FrameCues[] = [];
  for (const [frame, cues] of gop.frames.entries()) {
    const found = gop.method === points && cues.regions.length > 0 ? await lumaAt(frame) : undefined;
    luma = found && { ...found, ...gop.size };
    frames.push({ ...cues, regions: simplifier.simplify(cues.regions) });
  }
  return { gop: { ...gop, frames }, cueError: simplifier.wrongPixels + simplifier.flickeringPixels };
}

/** `auto` tries both the cheapest outlines and control points, and takes the lower Eq. 14. Exact control points never come near its own size. */
async function chooseOutlines(
  exact: GopCues,
  tolerance: number,
  lambda: number,
  lumaAt: LumaSource,
): Promise<{ gop: GopCues; cueError: number }> {
  if (tolerance < 1) return { gop: exact, cueError: 0 };
  if (exact.method !== mixedWithEdges) return simplified(exact, tolerance, lumaAt);
  const tried = [];
  for (const method of [shape, points]) {
    const { gop, cueError } = await simplified({ ...exact, method }, tolerance, lumaAt);
    const bits = 8 * (await encodeGopCues(gop, lumaAt)).length;
    tried.push({ gop, cueError, cost: costOf({ pictureError: 0, cueError, bits }, lambda) });
  }
  return tried.reduce((best, next) => (next.cost < best.cost ? next : best));
}

/** Codes a GOP's cues, given with their exact outlines, within a tolerance. */
export async function codeCues(
  exact: GopCues,
  tolerance: number,
  lambda: number,
  lumaAt: LumaSource,
): Promise<CodedCues> {
  const { gop, cueError } = await chooseOutlines(exact, tolerance, lambda, lumaAt);
  return { payload: await encodeGopCues(gop, lumaAt), cueError };
}
