// The plain twins of kernels/hints.ts and kernels/geodesic.ts.
import { analysisSize } from '@/lib/depth/monocular/thumbnail';
import { clamp } from '@/lib/image/geometry';
import { pixelOf } from '../support/pictures';

/** Red, green, blue, luma, dark, and fine and coarse detail. */
export function thumbnailOf(picture) {
  const { width, height } = picture;
  const size = analysisSize(picture);
  const fine = Math.max(1, Math.round(Math.max(width, height) / 1280));
  const planes = Array.from({ length: 7 }, () => new Float32Array(size.width * size.height));
  for (let cell = 0; cell < size.width * size.height; cell++) {
    const sums = [0, 0, 0, 0, 0, 0];
    for (let sample = 0; sample < 9; sample++) {
      const x = Math.floor(((3 * (cell % size.width) + (sample % 3) + 0.5) * width) / (3 * size.width));
      const y = Math.floor(
        ((3 * Math.floor(cell / size.width) + Math.floor(sample / 3) + 0.5) * height) / (3 * size.height),
      );
      const colour = pixelOf(picture, x, y);
      const detail = (step) =>
        (pixelOf(picture, x + 3 * fine < width ? x + step : x, y)[1] - colour[1]) ** 2 +
        (pixelOf(picture, x, y + 3 * fine < height ? y + step : y)[1] - colour[1]) ** 2;
      [...colour, Math.min(...colour), detail(fine), detail(3 * fine)].forEach(
        (value, at) => (sums[at] += value),
      );
    }
    const perSample = 1 / (255 * 9);
    const [red, green, blue, dark] = sums.map((sum) => Math.fround(sum * perSample));
    const details = sums.slice(4).map((sum) => sum * (perSample / 255));
    [red, green, blue, 0.2126 * red + 0.7152 * green + 0.0722 * blue, dark, ...details].forEach(
      (value, at) => (planes[at][cell] = value),
    );
  }
  return planes;
}

/** `window` runs from newest to oldest. Each frame has a Float32Array for each field. */
export function averagesOf(window, width, height) {
  const single = Math.fround;
  const names = ['haze', 'defocus', 'layout', 'motion'];
  const means = Object.fromEntries(names.map((name) => [name, new Float32Array(width * height)]));
  for (let at = 0; at < width * height; at++) {
    let x = at % width;
    let y = Math.floor(at / width);
    let votes = 0;
    window.forEach((frame, age) => {
      const cell =
        clamp(Math.trunc(y + 0.5), 0, height - 1) * width + clamp(Math.trunc(x + 0.5), 0, width - 1);
      const mismatch = (frame.luma[cell] - window[0].luma[at]) * (1 / 0.08);
      const vote = 1 / (1 + mismatch * mismatch * mismatch * mismatch);
      votes = single(votes + vote);
      for (const name of age < window.length - 1 ? names : names.slice(0, 3))
        means[name][at] += single(vote) * frame[name][cell];
      x = single(x + frame.dx[cell]);
      y = single(y + frame.dy[cell]);
    });
    for (const name of names) means[name][at] /= votes;
  }
  return means;
}

export function stepCosts(channels, step, slight, distance) {
  const costAt = (at) =>
    Math.max(
      0,
      ...channels.map((values) =>
        at + step < values.length ? Math.abs(values[at + step] - values[at]) - slight : 0,
      ),
    );
  return channels[0].map((_, at) => Math.fround(costAt(at)) + distance);
}

/** Two rounds, in place. */
export function spreadCosts(costs, across, down, width) {
  for (let round = 0; round < 2; round++) {
    for (let at = 0; at < costs.length; at++) {
      if (at % width > 0) costs[at] = Math.min(costs[at], costs[at - 1] + across[at - 1]);
      if (at >= width) costs[at] = Math.min(costs[at], costs[at - width] + down[at - width]);
    }
    for (let at = costs.length - 1; at >= 0; at--) {
      if (at % width < width - 1) costs[at] = Math.min(costs[at], costs[at + 1] + across[at]);
      if (at + width < costs.length) costs[at] = Math.min(costs[at], costs[at + width] + down[at]);
    }
  }
  return costs;
}
