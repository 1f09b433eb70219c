import type { Mask } from '../image/mask';
import type { Picture } from '../image/picture';
import type { PixelGain } from './cut-graph';

/** One Gaussian of GrabCut's mixtures (Rother, Kolmogorov and Blake, 2004). */
interface Component {
  readonly mean: readonly number[];
  /** Symmetric 3x3 matrices, as rr, rg, rb, gg, gb, bb. */
  readonly covariance: readonly number[];
  readonly inverse: readonly number[];
  /** -log(weight) + log(determinant) / 2. */
  readonly baseCost: number;
  /** Byte offsets of the pixels it was fitted to. */
  readonly members: readonly number[];
}

export type ColourModel = readonly Component[];

type PixelTest = (pixel: number) => boolean;

const COMPONENTS = 6;
const MAX_SAMPLES = 3000;
/** Added to each variance, so that a flat colour still tolerates coding noise. */
const NOISE_VARIANCE = 4;

function fitComponent(data: Uint8ClampedArray, members: readonly number[], total: number): Component {
  let r = 0;
  let g = 0;
  let b = 0;
  let rr = 0;
  let rg = 0;
  let rb = 0;
  let gg = 0;
  let gb = 0;
  let bb = 0;
  for (const at of members) {
    r += data[at];
    g += data[at + 1];
    b += data[at + 2];
    rr += data[at] * data[at];
    rg += data[at] * data[at + 1];
    rb += data[at] * data[at + 2];
    gg += data[at + 1] * data[at + 1];
    gb += data[at + 1] * data[at + 2];
    bb += data[at + 2] * data[at + 2];
  }
  const count = members.length;
  r = r / count;
  g = g / count;
  b = b / count;
  rg = rg / count - r * g;
  rb = rb / count - r * b;
  gb = gb / count - g * b;
  [rr, gg, bb] = [rr / count - r * r, gg / count - g * g, bb / count - b * b].map(
    (value) => value + NOISE_VARIANCE,
  );
  const cofactors = [
    gg * bb - gb * gb,
    rb * gb - rg * bb,
    rg * gb - rb * gg,
    rr * bb - rb * rb,
    rg * rb - rr * gb,
    rr * gg - rg * rg,
  ];
  const determinant = rr * cofactors[0] + rg * cofactors[1] + rb * cofactors[2];
  return {
    mean: [r, g, b],
    covariance: [rr, rg, rb, gg, gb, bb],
    inverse: cofactors.map((value) => value / determinant),
    baseCost: Math.log(determinant) / 2 - Math.log(count / total),
    members,
  };
}

function componentCost({ mean, inverse, baseCost }: Component, data: Uint8ClampedArray, at: number): number {
  const r = data[at] - mean[0];
  const g = data[at + 1] - mean[1];
  const b = data[at + 2] - mean[2];
  const squares = r * r * inverse[0] + g * g * inverse[3] + b * b * inverse[5];
  return baseCost + squares / 2 + r * g * inverse[1] + r * b * inverse[2] + g * b * inverse[4];
}

/** The direction of greatest spread and the variance along it, by power iteration. */
function principalAxis({ covariance: [rr, rg, rb, gg, gb, bb] }: Component): {
  axis: number[];
  variance: number;
} {
  let axis = [0.7, 0.6, 0.4];
  let variance = 0;
  for (let round = 0; round < 12; round++) {
    const [r, g, b] = axis;
    const next = [rr * r + rg * g + rb * b, rg * r + gg * g + gb * b, rb * r + gb * g + bb * b];
    variance = Math.hypot(...next);
    axis = next.map((value) => value / variance);
  }
  return { axis, variance };
}

/** Byte offsets of up to `MAX_SAMPLES` chosen pixels, spread evenly. */
function sampleChosen(
  pixels: number,
  isChosen: PixelTest,
  stride = 1 + 2 * Math.floor(pixels / (8 * MAX_SAMPLES)),
): number[] {
  const chosen: number[] = [];
  for (let pixel = 0; pixel < pixels; pixel += stride) if (isChosen(pixel)) chosen.push(pixel * 4);
  if (chosen.length < MAX_SAMPLES / 4 && stride > 1) return sampleChosen(pixels, isChosen, (stride >> 2) | 1);
  const thinning = Math.ceil(chosen.length / MAX_SAMPLES);
  return chosen.filter((_, index) => index % thinning === 0);
}

/** Fits a mixture to the chosen pixels. It starts from Orchard and Bouman's splitting, which needs no random numbers. */
export function fitColourModel({ data }: Picture, isChosen: PixelTest): ColourModel {
  const samples = sampleChosen(data.length / 4, isChosen);
  const fitGroups = (groups: number[][]): Component[] =>
    groups.filter((group) => group.length > 0).map((group) => fitComponent(data, group, samples.length));

  let model = fitGroups([samples]);
  for (let split = 1; split < COMPONENTS && model.length > 0; split++) {
    const spreads = model.map(principalAxis);
    const widest = spreads.reduce(
      (best, { variance }, index) => (variance > spreads[best].variance ? index : best),
      0,
    );
    const { mean, members } = model[widest];
    const { axis } = spreads[widest];
    const halves: number[][] = [[], []];
    for (const at of members) {
      const along =
        (data[at] - mean[0]) * axis[0] +
        (data[at + 1] - mean[1]) * axis[1] +
        (data[at + 2] - mean[2]) * axis[2];
      halves[along > 0 ? 1 : 0].push(at);
    }
    model.splice(widest, 1, ...fitGroups(halves));
  }
  for (let round = 0; round < 2; round++) {
    const groups = model.map((): number[] => []);
    for (const at of samples) {
      let best = 0;
      let least = Infinity;
      for (let index = 0; index < model.length; index++) {
        const cost = componentCost(model[index], data, at);
        if (cost >= least) continue;
        best = index;
        least = cost;
      }
      groups[best].push(at);
    }
    model = fitGroups(groups);
  }
  return model;
}

/** No colour is ruled out altogether: one stroke has seen only some of its object. */
const MAX_COST = 24;

/** The negative log-likelihood of a pixel under its best component. */
export function colourCost(model: ColourModel, { data }: Picture, pixel: number): number {
  let least = MAX_COST;
  for (let index = 0; index < model.length; index++) {
    const cost = componentCost(model[index], data, pixel * 4);
    if (cost < least) least = cost;
  }
  return least;
}

/** The log-likelihood ratio of object to background, from models of a mask's two sides. */
export function gainFromMask(picture: Picture, { data }: Mask): PixelGain {
  const object = fitColourModel(picture, (pixel) => data[pixel] === 1);
  const background = fitColourModel(picture, (pixel) => data[pixel] === 0);
  return (pixel) => colourCost(background, picture, pixel) - colourCost(object, picture, pixel);
}
