import { clamp, mix } from '../image/geometry';
import { mixWords, OPAQUE, wordsOf } from '../image/picture';
import { scaleOf, tearOf, type Displacement, type View } from './view';

/** A soft edge reaches this far into the near side and the far side, for each 640 pixels of width. */
export const INNER = 1;
export const OUTER = 2;
/** How far apart two colours must be, squared, before a pixel's own colour says more of its share than its place does. */
export const DOUBT = 1000;
/** The share to expect just beyond an upright edge, and what is left of it each pixel further out. */
export const UPRIGHT_SHARE = 0.8;
export const FADE = 0.3;
/** The same just beyond a level edge. */
const LEVEL_SHARE = 0.45;

/** Within its outline, a surface covers at least this much of a pixel. */
export const LEAST_INNER_SHARE = 0.5;

/** The soft edge of a near surface in one row. Its pixels run from the last solid one outwards. */
export interface Matte {
  readonly y: number;
  /** Where the solid pixel lands, and 1 if the others lie to its right, or else −1. */
  readonly landing: number;
  readonly outwards: number;
  readonly depth: number;
  /** The near surface's share of each pixel, and its own colour there. */
  readonly shares: number[];
  readonly colours: number[];
}

const channelOf = (word: number, shift: number): number => (word >> shift) & 255;

/**
 * One side's own colour in a pixel that is `share` of it and the rest `other`. Of what that mix leaves unexplained,
 * it takes `blame` times over.
 */
function unmixed(colour: number, side: number, other: number, share: number, blame: number): number {
  let word = OPAQUE;
  for (let shift = 0; shift < 24; shift += 8) {
    const own = channelOf(side, shift);
    const unexplained = channelOf(colour, shift) - mix(channelOf(other, shift), own, share);
    word |= clamp(own + blame * unexplained + 0.5, 0, 255) << shift;
  }
  return word;
}

/** The least change to both sides that makes up the pixel's colour. */
const blameFor = (share: number): number => share / (share * share + (1 - share) * (1 - share));

function shareOf(colour: number, near: number, far: number, expected: number): number {
  let along = DOUBT * expected;
  let length = DOUBT;
  for (let shift = 0; shift < 24; shift += 8) {
    const span = channelOf(near, shift) - channelOf(far, shift);
    along += span * (channelOf(colour, shift) - channelOf(far, shift));
    length += span * span;
  }
  return clamp(along / length, 0, 1);
}

/**
 * Pixels along an edge in depth blend its two sides, so moving them with either leaves a halo or a ghost. This takes
 * them apart: in the row given they become plain far side, and the near side's part is added to `mattes`.
 */
export function liftMattes(
  colours: Int32Array,
  depths: Float32Array,
  y: number,
  { still, gain }: Displacement,
  mattes: Matte[],
  /** Passes over pixels that are surely on the surface of the one before. */
  nextStep: (x: number) => number,
): void {
  const width = depths.length;
  const tear = tearOf(gain);
  const scale = scaleOf(width);
  /** How many pixels from one on are on its surface, up to `most`. */
  function runFrom(start: number, step: number, most: number): number {
    let length = 1;
    for (
      let x = start + step;
      length < most && x >= 0 && x < width && Math.abs(depths[x] - depths[x - step]) <= tear;
      x += step
    )
      length++;
    return length;
  }

  for (let x = nextStep(1); x < width; x = nextStep(x + 1)) {
    if (Math.abs(depths[x] - depths[x - 1]) <= tear) continue;
    const outwards = depths[x] < depths[x - 1] ? 1 : -1;
    const edge = outwards > 0 ? x - 1 : x;
    // A thin surface keeps its middle.
    const inner = (runFrom(edge, -outwards, 2 * INNER * scale + 1) - 1) >> 1;
    const outer = runFrom(edge + outwards, outwards, OUTER * scale + 1) - 1;
    const solid = edge - inner * outwards;
    let near = colours[solid];
    const far = colours[edge + (outer + 1) * outwards];
    const shares = [1];
    const own = [near];
    for (let step = 1, share = 1; step <= inner + outer; step++) {
      const at = solid + step * outwards;
      share = Math.min(
        share,
        shareOf(
          colours[at],
          near,
          far,
          step <= inner ? 1 : UPRIGHT_SHARE * FADE ** ((step - inner - 1) / scale),
        ),
      );
      // Within the outline, whatever is unexplained is the near side's own detail, and must not stay behind.
      const isInner = step <= inner;
      if (isInner) share = Math.max(share, LEAST_INNER_SHARE);
      shares.push(share);
      own.push(unmixed(colours[at], near, far, share, isInner ? 1 / share : blameFor(share)));
      colours[at] = isInner ? far : unmixed(colours[at], far, near, 1 - share, blameFor(1 - share));
      if (isInner) near = own[step];
    }
    mattes.push({
      y,
      landing: solid + (depths[solid] - still) * gain,
      outwards,
      depth: depths[solid],
      shares,
      colours: own,
    });
    for (let step = 1; step <= inner; step++) depths[solid + step * outwards] = depths[edge + outwards];
    if (outwards < 0) x += inner;
  }
}

/** Lays soft edges over what is now behind them. */
export function layMattes(mattes: Matte[], view: View): void {
  const { width, data: depths } = view.depth;
  const target = wordsOf(view.picture);
  for (const { y, landing, outwards, depth, shares, colours } of mattes.sort((a, b) => a.depth - b.depth)) {
    for (let x = outwards > 0 ? Math.ceil(landing) : Math.floor(landing); ; x += outwards) {
      const along = (x - landing) * outwards;
      const step = Math.floor(along);
      if (step >= shares.length) break;
      if (x < 0 || x >= width || depths[y * width + x] >= depth) continue;
      const first = shares[step] * (step + 1 - along);
      const second = (shares.at(step + 1) ?? 0) * (along - step);
      if (first + second === 0) continue;
      const colour = mixWords(
        colours[step],
        colours.at(step + 1) ?? 0,
        Math.round((256 * second) / (first + second)),
      );
      target[y * width + x] = mixWords(target[y * width + x], colour, Math.round(256 * (first + second)));
      if (first + second > 0.5) view.filled.data[y * width + x] = 0;
    }
  }
}

/** The same for edges that run along the rows: the far side's pixels just above and below a near surface give up its part. */
export function liftLevelMattes(
  colours: Int32Array,
  source: Int32Array,
  y: number,
  { depth, still, gain }: Displacement,
  mattes: Matte[],
  /** Gives what passes over pixels that are surely on the same surface as in another row. */
  stepsTo: (y: number) => (x: number) => number,
): void {
  const { width, height, data } = depth;
  const tear = tearOf(gain);
  const reach = scaleOf(width);
  if (y < reach || y + reach >= height) return;
  for (const step of [width, -width]) {
    let run: Matte | undefined;
    const nextStep = stepsTo(y + (reach * step) / width);
    for (let x = nextStep(0), last = -1; x < width; last = x, x = nextStep(x + 1)) {
      const pixel = y * width + x;
      if (x > last + 1) run = undefined;
      // A steep slope, such as the ground, rises by more than a tear over a few rows too, but not from one to the next.
      let rows = data[pixel + reach * step] - data[pixel] > tear ? 1 : reach + 1;
      while (rows <= reach && data[pixel + rows * step] - data[pixel + (rows - 1) * step] <= tear) rows++;
      if (rows > reach || colours[x] !== source[pixel]) {
        run = undefined;
        continue;
      }
      const edge = pixel + rows * step;
      const beyond = pixel - (reach + 1 - rows) * step;
      const near = source[edge];
      const far = source[Math.abs(data[beyond] - data[pixel]) <= tear ? beyond : pixel];
      const share = shareOf(colours[x], near, far, LEVEL_SHARE * FADE ** ((rows - 1) / reach));
      const landing = x + (data[edge] - still) * gain;
      if (!run || Math.abs(run.landing + run.shares.length - landing) > 0.25)
        mattes.push(
          (run = { y, landing: landing - 1, outwards: 1, depth: data[edge], shares: [0], colours: [0] }),
        );
      run.shares.push(share);
      run.colours.push(unmixed(colours[x], near, far, share, blameFor(share)));
      colours[x] = unmixed(colours[x], far, near, 1 - share, blameFor(1 - share));
    }
  }
}
