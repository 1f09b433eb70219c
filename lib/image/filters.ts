import { createPlane, multiplyPlanes, type Plane } from './plane';

/** Filters the rows and transposes, so that a second call does the columns. */
function blurRowsTransposed({ width, height, data }: Plane, radius: number): Plane {
  const out = createPlane({ width: height, height: width });
  for (let y = 0; y < height; y++) {
    const row = y * width;
    let count = Math.min(radius, width);
    let sum = 0;
    for (let x = 0; x < count; x++) sum += data[row + x];
    for (let x = 0; x < width; x++) {
      if (x + radius < width) {
        sum += data[row + x + radius];
        count++;
      }
      if (x > radius) {
        sum -= data[row + x - radius - 1];
        count--;
      }
      out.data[x * height + y] = sum / count;
    }
  }
  return out;
}

/** The mean over a square window, cut to the plane at its borders. */
export function boxBlur(plane: Plane, radius: number): Plane {
  return blurRowsTransposed(blurRowsTransposed(plane, radius), radius);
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
