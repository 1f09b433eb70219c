// Plain twins of kernels/blocks.ts and kernels/block-filters.ts. A block is a function of x and y.

const clip = (level) => Math.min(4095, Math.max(0, level));
const scaled = (value, share) => Math.floor((value * share + 16384) / 32768);
const mixed = (from, to, share) => from + scaled(to - from, share);

export function shift(block, stepX, stepY, quarters) {
  const t = quarters / 4;
  const taps = [-0.5 * t * (1 - t) ** 2, 0.5 * t + 2 * t * t - 1.5 * t ** 3, -0.5 * t * t * (1 - t)];
  return (x, y) => {
    const [a, b, c, d] = [-1, 0, 1, 2].map((away) => block(x + away * stepX, y + away * stepY));
    const cubic = [a, c, d].reduce((sum, level, at) => sum + scaled(level - b, 32768 * taps[at]), b);
    return Math.min(Math.max(b, c), Math.max(Math.min(b, c), cubic));
  };
}

export const blend = (first, second, share) => (x, y) => mixed(first(x, y), second(x, y), share);
export const level = (block, gain, offset) => (x, y) =>
  clip(block(x, y) + scaled(block(x, y), 128 * gain) + offset);
export const subtract = (original, weights, block) => (x, y) =>
  weights(x, y) ? original(x, y) - block(x, y) : 0;
export const add = (block, residual) => (x, y) => clip(block(x, y) + residual(x, y));
export const extendPlane = (above, left, corner) => (x, y) => clip(above(x) + left(y) - corner);

export const error = (original, weights, block, knee) => (x, y) => {
  const weighted = scaled(8 * Math.abs(original(x, y) - block(x, y)), weights(x, y));
  return weighted * Math.min(weighted, knee);
};

export const multiply = (left, right, inner, bits) => (x, y) => {
  let sum = 1 << (bits - 1);
  for (let term = 0; term < inner; term++) sum = (sum + Math.imul(left(term, y), right(x, term))) | 0;
  return sum >> bits;
};

export const extendLine = (line, slope) => (x, y) => {
  const place = x + ((y + 1) * slope) / 32;
  const cell = Math.floor(place);
  return mixed(line(cell), line(cell + 1), 32768 * (place - cell));
};

export const smooth = (block, limit) => (x, y) => {
  let sum = 0;
  for (let around = 0; around < 9; around++) {
    const difference = block(x - 1 + (around % 3), y - 1 + Math.floor(around / 3)) - block(x, y);
    sum +=
      Math.sign(difference) * Math.max(0, Math.min(Math.abs(difference), 2 * limit - Math.abs(difference)));
  }
  return block(x, y) + scaled(sum, 3641);
};

export const straighten = (block) => (x, y) => {
  const pairs = [
    [1, 0],
    [0, 1],
    [1, 1],
    [-1, 1],
  ].map(([dx, dy]) => [block(x - dx, y - dy), block(x + dx, y + dy)]);
  const [a, b] = pairs.reduce((best, pair) =>
    Math.abs(pair[0] - pair[1]) < Math.abs(best[0] - best[1]) ? pair : best,
  );
  return (a + b + 2 * block(x, y) + 2) >> 2;
};

/** Of one sample, whose frames each give a level and a weight. The first is its own. */
export function filterInTime([own, ...others], limit, usual) {
  const shares = others.map(({ level, weight }) =>
    weight ? Math.max(0, 1 - Math.abs(level - own.level) / limit) : 0,
  );
  const sumOf = (valueOf) =>
    others.reduce((sum, other, at) => sum + shares[at] * valueOf(other), valueOf(own));
  const counted = sumOf(() => 1);
  return {
    level: sumOf(({ level }) => level) / counted,
    weight: Math.min(32767, Math.sqrt(sumOf(({ weight }) => weight * weight) / Math.sqrt(counted * usual))),
  };
}
