import type { StereoSettings } from '../depth/scene';
import { createPicture, mixWords, wordsOf, type Picture } from '../image/picture';
import type { Plane } from '../image/plane';

export type Eye = 'left' | 'right';

/** Source positions are fixed-point, with this many steps to a pixel. */
const SUBPIXELS = 256;
const UNCOVERED = -1;
/** Neighbours whose shifts differ by more than this many pixels lie on different surfaces. */
const TEAR = 1;
/** Near objects are widened by a pixel for each this many of width, so their soft rim travels with them. */
const WIDTH_PER_RIM_PIXEL = 640;

/** Right eye's x minus left eye's, in percent of the width. Positive is behind the screen. */
export function parallaxAt(depth: number, { parallax, convergence }: StereoSettings): number {
  return (convergence - depth) * parallax;
}

/** Spreads the near side of each tear over `rim` pixels of the far side. Larger shifts are nearer. */
function widenNearSides(shifts: Float32Array, rim: number): void {
  for (let x = 1; x < shifts.length; x++) {
    const step = shifts[x] - shifts[x - 1];
    if (step > TEAR) {
      for (let at = Math.max(x - rim, 0); at < x; at++) shifts[at] = Math.max(shifts[at], shifts[x]);
    } else if (step < -TEAR) {
      const near = shifts[x - 1];
      const end = Math.min(x + rim, shifts.length);
      for (; x < end; x++) shifts[x] = Math.max(shifts[x], near);
    }
  }
}

/**
 * Finds where in the source each output pixel comes from. Nearer pixels move further right, so going from
 * right to left paints them over what they hide, with no depth test (McMillan's ordering).
 */
function warpRow(shifts: Float32Array, sources: Int32Array): void {
  const width = shifts.length;
  sources.fill(UNCOVERED);
  let rightLanding = Infinity;
  for (let x = width - 1; x >= 0; x--) {
    const landing = x + shifts[x];
    const stretch = rightLanding - landing;
    if (stretch > 0 && stretch <= 1 + TEAR) {
      const perPixel = SUBPIXELS / stretch;
      const end = rightLanding < width - 1 ? rightLanding : width - 1;
      for (let at = landing > 0 ? Math.ceil(landing) : 0; at <= end; at++) {
        sources[at] = x * SUBPIXELS + (((at - landing) * perPixel + 0.5) | 0);
      }
    } else {
      // The end of a surface has no neighbour to stretch towards.
      const at = Math.round(landing);
      if (at >= 0 && at < width) sources[at] = x * SUBPIXELS;
    }
    rightLanding = landing;
  }
}

/** Mirrors the far side, which is always the left one, into each gap. A gap at the left border has only its right. */
function fillGaps(shifts: Float32Array, sources: Int32Array): void {
  for (let start = sources.indexOf(UNCOVERED); start >= 0;) {
    let end = start;
    while (end < sources.length && sources[end] === UNCOVERED) end++;
    const step = start > 0 ? 1 : -1;
    const edge = start > 0 ? sources[start - 1] : (sources[end] ?? 0);
    const edgeShift = shifts[Math.floor(edge / SUBPIXELS)];
    for (let filled = 0, source = edge; filled < end - start; filled++) {
      const next = source - step * SUBPIXELS;
      const nextPixel = Math.floor(next / SUBPIXELS);
      // The mirror stops short of anything nearer, which would show as a ghost.
      if (next >= 0 && nextPixel < shifts.length - 1 && shifts[nextPixel] - edgeShift <= TEAR) source = next;
      sources[step > 0 ? start + filled : end - 1 - filled] = source;
    }
    start = sources.indexOf(UNCOVERED, end);
  }
}

/** One eye's view, by depth-image-based rendering. Each eye takes half the parallax. */
export function synthesizeEye(
  picture: Picture,
  depth: Plane,
  stereo: StereoSettings,
  eye: Eye,
  view = createPicture(picture),
): Picture {
  if (stereo.parallax === 0) return picture;
  const { width, height } = picture;
  const source = wordsOf(picture);
  const target = wordsOf(view);
  const depths = depth.data;
  const { convergence } = stereo;
  const shiftPerDepth = (stereo.parallax * width) / 200;
  const rim = Math.max(1, Math.round(width / WIDTH_PER_RIM_PIXEL));
  const shifts = new Float32Array(width);
  const sources = new Int32Array(width);
  // The right eye is the left eye of the mirrored picture, so its rows are read and written backwards.
  const step = eye === 'left' ? 1 : -1;
  for (let y = 0; y < height; y++) {
    const origin = y * width + (step > 0 ? 0 : width - 1);
    for (let x = 0; x < width; x++) shifts[x] = (depths[origin + step * x] - convergence) * shiftPerDepth;
    widenNearSides(shifts, rim);
    warpRow(shifts, sources);
    fillGaps(shifts, sources);
    for (let x = 0; x < width; x++) {
      const at = origin + step * (sources[x] >> 8);
      const share = sources[x] & 255;
      target[origin + step * x] = share === 0 ? source[at] : mixWords(source[at], source[at + step], share);
    }
  }
  return view;
}
