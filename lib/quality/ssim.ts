import { forEachWindow, gaussianWindow, mapPair, windowed, type Pair } from './windows';

const WINDOW = gaussianWindow(11, 1.5);
const C1 = (0.01 * 255) ** 2;
const C2 = (0.03 * 255) ** 2;
/** Of the five scales, from the finest (Wang, Simoncelli and Bovik, 2003). */
const EXPONENTS = [0.0448, 0.2856, 0.3001, 0.2363, 0.1333];
const HALVING = Float64Array.of(0.5, 0.5);

function similarity(pair: Pair): { whole: number; structure: number } {
  let whole = 0;
  let structure = 0;
  let total = 0;
  forEachWindow(pair, WINDOW, (weight, meanX, meanY, varianceX, varianceY, covariance) => {
    const term = (weight * (2 * covariance + C2)) / (varianceX + varianceY + C2);
    structure += term;
    whole += (term * (2 * meanX * meanY + C1)) / (meanX * meanX + meanY * meanY + C1);
    total += weight;
  });
  return { whole: whole / total, structure: structure / total };
}

/**
 * SSIM (Wang, Bovik, Sheikh and Simoncelli, 2004, Eq. 13) and its multi-scale form, which share their first scale.
 * Either is NaN where the pictures are too small for it: under 11 and 176 pixels a side.
 */
export function structuralSimilarity(pair: Pair): { ssim: number; msSsim: number } {
  const shortSide = Math.min(pair.reference.width, pair.reference.height);
  if (shortSide < WINDOW.length) return { ssim: NaN, msSsim: NaN };
  const finest = similarity(pair);
  if (shortSide >> (EXPONENTS.length - 1) < WINDOW.length) return { ssim: finest.whole, msSsim: NaN };
  let msSsim = 1;
  let scaled = pair;
  for (const [scale, exponent] of EXPONENTS.entries()) {
    if (scale > 0) scaled = mapPair(scaled, (samples) => windowed(samples, HALVING, 2));
    const { whole, structure } = scale > 0 ? similarity(scaled) : finest;
    msSsim *= Math.max(0, scale === EXPONENTS.length - 1 ? whole : structure) ** exponent;
  }
  return { ssim: finest.whole, msSsim };
}
