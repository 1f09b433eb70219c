import type { Box, Point } from '../../image/geometry';
import type { Mask } from '../../image/mask';
import { colourDistance, halvePicture, wordsOf, type Picture } from '../../image/picture';

/** The subject is shrunk until it has no more pixels than this. */
const TEMPLATE_PIXELS = 400;
/** The picture is shrunk at least until it is no wider than this, which bounds the search. */
const SEARCH_WIDTH = 400;
const GLANCE_PIXELS = 24;
const COLOUR_SCALE = 36;
/** A sighting must match this well, and this many times as well as the places around do on average. */
const MIN_SCORE = 0.3;
const MIN_LEAD = 2;

const likeness = Float32Array.from(
  { length: 766 },
  (_, distance) => 1 / (1 + (distance / COLOUR_SCALE) ** 4),
);

export interface Appearance {
  readonly picture: Picture;
  readonly mask: Mask;
  readonly bounds: Box;
  readonly area: number;
}

/**
 * Looks all over a picture for a subject as it was once seen, and returns how far it has moved. Pixels vote
 * one by one, so a subject that is partly hidden or partly out of the picture is still found.
 */
export function searchFor({ picture, mask, bounds, area }: Appearance, within: Picture): Point | undefined {
  let then = picture;
  let now = within;
  let scale = 1;
  for (; area / (scale * scale) > TEMPLATE_PIXELS || now.width > SEARCH_WIDTH; scale *= 2)
    [then, now] = [halvePicture(then), halvePicture(now)];
  const { width, height } = now;
  const thenWords = wordsOf(then);
  const nowWords = wordsOf(now);
  const xs: number[] = [];
  const ys: number[] = [];
  const colours: number[] = [];
  for (let y = Math.floor(bounds.top / scale); y * scale < bounds.top + bounds.height; y++) {
    for (let x = Math.floor(bounds.left / scale); x * scale < bounds.left + bounds.width; x++) {
      if (!mask.data[(y * scale + (scale >> 1)) * mask.width + x * scale + (scale >> 1)]) continue;
      xs.push(x);
      ys.push(y);
      colours.push(thenWords[y * width + x]);
    }
  }
  const middle = {
    x: Math.round((bounds.left + bounds.width / 2) / scale),
    y: Math.round((bounds.top + bounds.height / 2) / scale),
  };
  const scoreAt = (dx: number, dy: number, stride: number): number => {
    let score = 0;
    for (let at = 0; at < xs.length; at += stride) {
      const x = xs[at] + dx;
      const y = ys[at] + dy;
      if (x >= 0 && y >= 0 && x < width && y < height)
        score += likeness[colourDistance(colours[at], nowWords[y * width + x])];
    }
    return score / Math.ceil(xs.length / stride);
  };
  let best = { x: 0, y: 0 };
  let bestScore = 0;
  let total = 0;
  for (let dy = -middle.y; dy < height - middle.y; dy++) {
    for (let dx = -middle.x; dx < width - middle.x; dx++) {
      // Most places are plainly wrong from a few of their pixels.
      const glance = scoreAt(dx, dy, Math.ceil(xs.length / GLANCE_PIXELS));
      total += glance;
      const score = glance > Math.max(MIN_SCORE, bestScore) / 2 ? scoreAt(dx, dy, 1) : 0;
      if (score > bestScore) {
        best = { x: dx * scale, y: dy * scale };
        bestScore = score;
      }
    }
  }
  return bestScore > MIN_SCORE && bestScore > (MIN_LEAD * total) / (width * height) ? best : undefined;
}
