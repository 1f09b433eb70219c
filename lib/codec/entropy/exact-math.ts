// Math.exp and its kin may differ in the last bit between engines. These use only + - * /, which may not.

/** To about 14 digits, for arguments up to 40 either way. */
export function exactExp(x: number): number {
  const small = x / 64;
  let sum = 1;
  for (let term = 14; term >= 1; term--) sum = 1 + (sum * small) / term;
  for (let squaring = 0; squaring < 6; squaring++) sum *= sum;
  return sum;
}

export function exactLog(x: number): number {
  let root = x;
  // Square roots are exact in IEEE 754 too.
  for (let halving = 0; halving < 6; halving++) root = Math.sqrt(root);
  const ratio = (root - 1) / (root + 1);
  let sum = 0;
  for (let term = 21; term >= 1; term -= 2) sum = 1 / term + sum * ratio * ratio;
  return 128 * ratio * sum;
}

/** In turns, from -1/2 to 1/2, to about 7 digits. The direction of no movement is 0. */
export function exactTurns(x: number, y: number): number {
  const length = Math.sqrt(x * x + y * y);
  if (length === 0) return 0;
  // The tangents of a half and of a quarter of the angle from the nearer end of the x axis.
  const half = y / (length + Math.abs(x));
  const quarter = half / (1 + Math.sqrt(1 + half * half));
  let sum = 0;
  for (let term = 15; term >= 1; term -= 2) sum = 1 / term - sum * quarter * quarter;
  const turns = (2 * quarter * sum) / Math.PI;
  return x >= 0 ? turns : (y >= 0 ? 0.5 : -0.5) - turns;
}

/** The cosine of an angle in turns. */
export function exactCos(turns: number): number {
  const angle = 2 * Math.PI * (turns - Math.round(turns));
  let sum = 1;
  for (let term = 26; term >= 2; term -= 2) sum = 1 - (sum * angle * angle) / (term * (term - 1));
  return sum;
}
