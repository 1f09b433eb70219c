import type { Luma } from '../../image/luma';
import { noPicture, type ContourMethod } from '../contours/method';
import { mixedWithEdges, shape } from '../contours/mixed';
import { points } from '../contours/points';
import { exactExp } from '../entropy/exact-math';
import { fitCheapest } from '../tolerance/cheapest';
import { pointFitter } from '../tolerance/control-points';
import { Loosener } from '../tolerance/loosener';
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

async function codeLoosely(
  gop: GopCues,
  method: ContourMethod,
  tolerance: number,
  lumaAt: LumaSource,
): Promise<CodedCues> {
  let luma: Luma | undefined;
  const fit = method === points ? pointFitter(gop.size, tolerance, () => luma ?? noPicture()) : fitCheapest;
  const loosener = new Loosener(gop.size, tolerance, fit);
  const frames: FrameCues[] = [];
  for (const [frame, cues] of gop.frames.entries()) {
    const found = method === points && cues.regions.length > 0 ? await lumaAt(frame) : undefined;
    luma = found && { ...found, ...gop.size };
    frames.push({ ...cues, regions: loosener.loosen(cues.regions) });
  }
  return {
    payload: await encodeGopCues({ ...gop, method, frames }, lumaAt),
    cueError: loosener.wrongPixels + loosener.flickeringPixels,
  };
}

/**
 * Codes a GOP's cues, given with their exact outlines, within a tolerance. There `auto` tries both the cheapest
 * outlines and control points, and takes the lower Eq. 14. Exact control points never come near its own size.
 */
export async function codeCues(
  gop: GopCues,
  tolerance: number,
  lambda: number,
  lumaAt: LumaSource,
): Promise<CodedCues> {
  if (tolerance < 1) return { payload: await encodeGopCues(gop, lumaAt), cueError: 0 };
  const tried: CodedCues[] = [];
  for (const method of gop.method === mixedWithEdges ? [shape, points] : [gop.method])
    tried.push(await codeLoosely(gop, method, tolerance, lumaAt));
  const cost = ({ payload, cueError }: CodedCues): number =>
    costOf({ pictureError: 0, cueError, bits: 8 * payload.length }, lambda);
  return tried.reduce((best, next) => (cost(next) < cost(best) ? next : best));
}
