// The plain twins of kernels/hints.ts.
import { analysisSize } from '@/lib/depth/monocular/thumbnail';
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
