import { multiplyPlanes, type Plane } from './plane';
import { withScratch } from './scratch';

/** The mean over a square window, cut to the plane at its borders. */
export function boxBlur({ width, height, data }: Plane, radius: number): Plane {
  return withScratch((scratch) => {
    const plane = scratch.put(data);
    const alongRows = scratch.reserve(data.byteLength);
    scratch.kernels.blurRows(plane, alongRows, width, height, radius);
    scratch.kernels.blurColumns(alongRows, plane, scratch.reserve(8 * width), width, height, radius);
    return { width, height, data: scratch.floats(plane, data.length).slice() };
  });
}

/** A filter that smooths a plane but keeps the edges that `guide` has (He, Sun and Tang, 2010). */
export function guidedFilter(guide: Plane, radius: number, flatVariance: number): (input: Plane) => Plane {
  const guideMean = boxBlur(guide, radius).data;
  const guideSquare = boxBlur(multiplyPlanes(guide, guide), radius).data;
  return (input) => {
    const gain = boxBlur(multiplyPlanes(guide, input), radius);
    const offset = boxBlur(input, radius);
    for (let at = 0; at < guideMean.length; at++) {
      const variance = guideSquare[at] - guideMean[at] * guideMean[at];
      gain.data[at] = (gain.data[at] - guideMean[at] * offset.data[at]) / (variance + flatVariance);
      offset.data[at] -= gain.data[at] * guideMean[at];
    }
    const meanGain = boxBlur(gain, radius).data;
    const out = boxBlur(offset, radius);
    for (let at = 0; at < meanGain.length; at++) out.data[at] += meanGain[at] * guide.data[at];
    return out;
  };
}
