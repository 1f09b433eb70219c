import type { Picture } from '../../image/picture';
import { lumaOf } from '../../image/pyramid';
import { picturesOf, taking, type Footage } from '../../media/node/footage';
import { transitionAt } from '../../segment/transitions/transition';
import type { Shots } from '../sources/shots';

/** Shares of the footage at which a poster is looked for, in turn. */
const PLACES = [0, 0.1, 0.25, 0.5, 0.4, 0.6, 0.75, 0.9, 0.02, 0.05, 1];
/** Brightness from 0 to 1, and the share of a picture that must be above it. Titles on black have less. */
const LIT = 0.12;
const WELL_LIT_SHARE = 0.35;
const LEAST_DEVIATION = 0.04;

/** From 1 on, it will do. */
function worthOf(picture: Picture): number {
  const { data } = lumaOf(picture);
  const mean = data.reduce((sum, level) => sum + level, 0) / data.length;
  const deviation = Math.sqrt(data.reduce((sum, level) => sum + (level - mean) ** 2, 0) / data.length);
  const litShare = data.reduce((count, level) => count + Number(level > LIT), 0) / data.length;
  // Of pictures that are all dark, the one with most in it is best.
  return Math.min(1, deviation / LEAST_DEVIATION) * Math.min(1, (litShare + mean) / WELL_LIT_SHARE);
}

/** A picture that shows what the footage is: not black, blank or half faded. It is undefined if no frame decodes. */
export async function posterOf(
  footage: Footage,
  { frameCount, cuts, transitions }: Shots,
): Promise<Picture | undefined> {
  const places = PLACES.map((share) => Math.round(share * (frameCount - 1)));
  const frames = [...new Set([...places, ...cuts.slice(0, PLACES.length)])];
  const clean = frames.filter((frame) => !transitionAt(transitions, frame));
  let best: { picture: Picture; worth: number } | undefined;
  for (const frame of clean.length > 0 ? clean : frames) {
    for await (const { content: picture } of taking(1, picturesOf(footage, frame))) {
      const worth = worthOf(picture);
      if (worth >= 1) return picture;
      if (worth > (best?.worth ?? -1)) best = { picture, worth };
    }
  }
  return best?.picture;
}
