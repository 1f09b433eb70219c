import { forEachWindow, gaussianWindow, mapPair, windowed, type Pair } from './windows';

const WINDOWS = [17, 9, 5, 3].map((taps) => gaussianWindow(taps, taps / 5));
/** The variance of the eye's own noise. */
const NEURAL_NOISE = 2;
const FLAT = 1e-8;
const LEAST_SIDE = 41;

/**
 * Visual information fidelity (Sheikh and Bovik, 2006) in its authors' pixel-domain form: the share of the reference's
 * information that gets through a gain and added noise. NaN if the reference is flat, or under 41 pixels a side.
 */
export function informationFidelity(pair: Pair): number {
  if (Math.min(pair.reference.width, pair.reference.height) < LEAST_SIDE) return NaN;
  let received = 0;
  let sent = 0;
  let scaled = pair;
  for (const [scale, window] of WINDOWS.entries()) {
    if (scale > 0) scaled = mapPair(scaled, (samples) => windowed(samples, window, 2));
    forEachWindow(scaled, window, (weight, _meanX, _meanY, varianceX, varianceY, covariance) => {
      if (varianceX < FLAT) return;
      const gain = Math.max(0, covariance) / varianceX;
      const noise = Math.max(0, varianceY - gain * covariance);
      received += weight * Math.log1p((gain * gain * varianceX) / (noise + NEURAL_NOISE));
      sent += weight * Math.log1p(varianceX / NEURAL_NOISE);
    });
  }
  return received / sent;
}
