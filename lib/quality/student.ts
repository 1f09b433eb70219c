/** The probability that Student's t lies within ±√freedom · tan(angle) (Abramowitz and Stegun, 26.7.3 and 26.7.4). */
function probabilityWithin(angle: number, freedom: number): number {
  const isOdd = freedom % 2 === 1;
  let sum = 0;
  let term = isOdd ? Math.cos(angle) : 1;
  for (let power = isOdd ? 1 : 0; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (Math.cos(angle) ** 2 * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** The t that a two-sided 95% interval reaches, for a whole number of degrees of freedom. */
export function student95(freedom: number): number {
  let low = 0;
  let high = Math.PI / 2;
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    [low, high] = probabilityWithin(middle, freedom) < 0.95 ? [middle, high] : [low, middle];
  }
  return Math.sqrt(freedom) * Math.tan(low);
}
