import { mixColours } from '../colours';
import { scaleOf, type Displacement, type SoftEdge, type View } from '../view';

/** Beyond a seam, for each 640 pixels of width. */
const MARGIN = 2;

/** The place of a soft edge is only estimated, row by row. Blending each row with the next along its seam takes the raggedness away. */
export function smoothSeams(
  { colours }: View,
  edges: readonly SoftEdge[],
  { still, gain }: Displacement,
): void {
  const { width, height } = colours;
  const words = colours.words();
  const margin = MARGIN * scaleOf(width);
  const pixels: number[] = [];
  const blends: number[] = [];
  for (const { x, y, left, right } of edges) {
    if (y === 0 || y === height - 1) continue;
    const leftLands = x + (left - still) * gain;
    const rightLands = x + 1 + (right - still) * gain;
    // The two sides part and leave a disocclusion, or else the nearer covers the other.
    const nearLands = left > right ? leftLands : rightLands;
    const first = Math.max(0, Math.round((leftLands < rightLands ? leftLands : nearLands) - margin));
    const last = Math.min(width - 1, Math.round((leftLands < rightLands ? rightLands : nearLands) + margin));
    for (let pixel = y * width + first; pixel <= y * width + last; pixel++) {
      pixels.push(pixel);
      blends.push(mixColours(words[pixel], mixColours(words[pixel - width], words[pixel + width], 128), 128));
    }
  }
  pixels.forEach((pixel, at) => (words[pixel] = blends[at]));
}
