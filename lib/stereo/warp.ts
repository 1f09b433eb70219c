import { mixWords, OPAQUE, wordsOf, type Picture } from '../image/picture';
import { liftLevelMattes, liftMattes, type Matte } from './mattes';
import { tearOf, UNSEEN, type Displacement, type Effort, type View } from './view';

/** Source positions are fixed-point, with this many steps to a pixel. */
const SUBPIXELS = 256;
/** Fraction -> the weights of four pixels, in 256ths, by Keys's cubic, a little sharper than his own. */
const CUBIC = Int32Array.from({ length: 4 * SUBPIXELS }, (_, at) => {
  const a = -0.65;
  const distance = Math.abs((at >> 2) / SUBPIXELS + 1 - (at & 3));
  return Math.round(
    256 *
      (distance < 1
        ? ((a + 2) * distance - (a + 3)) * distance * distance + 1
        : a * (((distance - 5) * distance + 8) * distance - 4)),
  );
});
for (let at = 0; at < CUBIC.length; at += 4) CUBIC[at + 1] = 256 - CUBIC[at] - CUBIC[at + 2] - CUBIC[at + 3];

function cubicAt(colours: Int32Array, x: number, fraction: number): number {
  let red = 128;
  let green = 128;
  let blue = 128;
  for (let tap = 0; tap < 4; tap++) {
    const colour = colours[x - 1 + tap];
    const weight = CUBIC[4 * fraction + tap];
    red += weight * (colour & 255);
    green += weight * ((colour >> 8) & 255);
    blue += weight * ((colour >> 16) & 255);
  }
  return OPAQUE | toByte(red) | (toByte(green) << 8) | (toByte(blue) << 16);
}

const toByte = (sum: number): number => (sum < 0 ? 0 : sum > 0xffff ? 255 : sum >> 8);

/** Draws the stretch between each pixel and the next on its surface. Where several land on one spot, the nearest shows. */
function warpRow(
  colours: Int32Array,
  depths: Float32Array,
  { still, gain }: Displacement,
  target: Int32Array,
  targetDepths: Float32Array,
  isDraft: boolean,
): void {
  const width = depths.length;
  const tear = tearOf(gain);
  targetDepths.fill(UNSEEN);
  let wasJoined = false;
  let from = (depths[0] - still) * gain;
  for (let x = 0; x < width; x++) {
    const depth = depths[x];
    const next = x + 1 < width ? depths[x + 1] : UNSEEN;
    const to = x + 1 + (next - still) * gain;
    const isJoined = Math.abs(next - depth) <= tear && to > from;
    if (isJoined) {
      const isSmooth = !isDraft && wasJoined && x + 2 < width && Math.abs(depths[x + 2] - next) <= tear;
      const perPixel = SUBPIXELS / (to - from);
      for (let at = from > 0 ? Math.ceil(from) : 0; at < to && at < width; at++) {
        if (targetDepths[at] > depth) continue;
        const fraction = ((at - from) * perPixel) | 0;
        target[at] = isSmooth
          ? cubicAt(colours, x, fraction)
          : mixWords(colours[x], colours[x + 1], fraction);
        targetDepths[at] = depth;
      }
    }
    // Mattes finish the ends of surfaces, but the picture's sides have none.
    const at = (from + 0.5) | 0;
    if (
      !(isJoined && wasJoined) &&
      (at === from || x === 0 || x === width - 1) &&
      from >= -0.5 &&
      at < width &&
      targetDepths[at] < depth
    ) {
      target[at] = colours[x];
      targetDepths[at] = depth;
    }
    wasJoined = isJoined;
    from = to;
  }
}

/** Moves a picture into `view`, leaving what it uncovers unseen. Returns the soft edges to lay on top. */
export function warp(picture: Picture, displacement: Displacement, view: View, effort: Effort): Matte[] {
  const isDraft = effort === 'draft';
  const { width, height } = picture;
  const [source, target] = [wordsOf(picture), wordsOf(view.picture)];
  const [colours, depths] = [new Int32Array(width), new Float32Array(width)];
  const mattes: Matte[] = [];
  for (let y = 0, row = 0; y < height; y++, row += width) {
    colours.set(source.subarray(row, row + width));
    depths.set(displacement.depth.data.subarray(row, row + width));
    liftMattes(colours, depths, y, displacement, mattes);
    if (!isDraft) liftLevelMattes(colours, source, y, displacement, mattes);
    warpRow(
      colours,
      depths,
      displacement,
      target.subarray(row, row + width),
      view.depth.data.subarray(row, row + width),
      isDraft,
    );
  }
  return mattes;
}
