import { distance, pixelAt, type Point, type Size } from '../image/geometry';
import type { Picture } from '../image/picture';

/** The image features behind Zhang's Eq. 10, after Mortensen and Barrett (1995). */
export interface EdgeFeatures extends Size {
  /** 1 on the pixel nearest to a zero-crossing of the Laplacian: 1 - f_Z. */
  readonly onCrossing: Uint8Array;
  /** Gradient magnitude in 0..1: 1 - f_G. */
  readonly strength: Float32Array;
  /** The unit vector along the edge, scaled by 127. */
  readonly alongX: Int8Array;
  readonly alongY: Int8Array;
}

/**
 * Gradient, in grey levels a pixel, that counts as half strength. The paper divides by the picture's
 * largest gradient, which lets one bright highlight flatten every other edge.
 */
const HALF_STRENGTH = 12;
/** Zero-crossings on gradients weaker than this are noise. */
const MIN_CROSSING_STRENGTH = 0.15;
/** A subject cut off by the frame has its outline there, so the border is a fair edge. */
const BORDER_STRENGTH = 0.5;

/** One channel under a 3x3 binomial blur, scaled by 16. */
function smoothChannel({ width, height, data }: Picture, channel: number): Int16Array {
  const rows = new Int16Array(width * height);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      const byte = at * 4 + channel;
      rows[at] = data[x > 0 ? byte - 4 : byte] + 2 * data[byte] + data[x < width - 1 ? byte + 4 : byte];
    }
  }
  const smooth = new Int16Array(rows.length);
  for (let at = 0; at < rows.length; at++) {
    smooth[at] =
      rows[at >= width ? at - width : at] + 2 * rows[at] + rows[at + width < rows.length ? at + width : at];
  }
  return smooth;
}

export function measureEdges(picture: Picture): EdgeFeatures {
  const { width, height } = picture;
  const count = width * height;
  const channels = [0, 1, 2].map((channel) => smoothChannel(picture, channel));
  const strength = new Float32Array(count).fill(BORDER_STRENGTH);
  const onCrossing = new Uint8Array(count).fill(1);
  const alongX = new Int8Array(count);
  const alongY = new Int8Array(count);

  for (let y = 1; y < height - 1; y++) {
    for (let x = 1, at = y * width + 1; x < width - 1; x++, at++) {
      // The channel that changes most speaks for the pixel, so edges of equal brightness are found too.
      let values = channels[0];
      let steepest = -1;
      for (let channel = 0; channel < 3; channel++) {
        const candidate = channels[channel];
        const across = candidate[at + 1] - candidate[at - 1];
        const down = candidate[at + width] - candidate[at - width];
        if (across * across + down * down <= steepest) continue;
        steepest = across * across + down * down;
        values = candidate;
      }
      const dx = values[at + 1] - values[at - 1];
      const dy = values[at + width] - values[at - width];
      const magnitude = Math.sqrt(steepest);
      strength[at] = magnitude / (magnitude + 32 * HALF_STRENGTH);
      alongX[at] = Math.round((127 * dy) / (magnitude || 1));
      alongY[at] = Math.round((-127 * dx) / (magnitude || 1));
      const hasRoom = x > 1 && y > 1 && x < width - 2 && y < height - 2;
      const acrossEdge = Math.abs(dx) > Math.abs(dy) ? 1 : width;
      const crosses =
        hasRoom && strength[at] > MIN_CROSSING_STRENGTH && isNearestToCrossing(values, at, acrossEdge, width);
      onCrossing[at] = crosses ? 1 : 0;
    }
  }
  return { width, height, onCrossing, strength, alongX, alongY };
}

function laplacian(values: Int16Array, at: number, width: number): number {
  return values[at - 1] + values[at + 1] + values[at - width] + values[at + width] - 4 * values[at];
}

function isNearestToCrossing(values: Int16Array, at: number, step: number, width: number): boolean {
  const here = laplacian(values, at, width);
  const before = laplacian(values, at - step, width);
  const after = laplacian(values, at + step, width);
  return (
    (here * before <= 0 && Math.abs(here) <= Math.abs(before)) ||
    (here * after <= 0 && Math.abs(here) <= Math.abs(after))
  );
}

/** The best edge pixel within `radius` of a point, nearer ones preferred; the point's own pixel if there is none. */
export function snapToEdge(edges: EdgeFeatures, point: Point, radius: number): Point {
  const centre = pixelAt(point, edges);
  const reach = Math.ceil(radius);
  let best = centre;
  let bestScore = 0;
  for (let y = Math.max(centre.y - reach, 0); y <= Math.min(centre.y + reach, edges.height - 1); y++) {
    for (let x = Math.max(centre.x - reach, 0); x <= Math.min(centre.x + reach, edges.width - 1); x++) {
      const at = y * edges.width + x;
      const away = distance(centre, { x, y }) / (radius || 1);
      const score = away > 1 ? 0 : edges.onCrossing[at] * edges.strength[at] * (1 - 0.4 * away);
      if (score > bestScore) [best, bestScore] = [{ x, y }, score];
    }
  }
  return best;
}
