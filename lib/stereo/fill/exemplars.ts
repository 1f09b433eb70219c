import { colourDistance } from '../colours';
import { Blend } from './blend';
import { nearestUsable, type Disocclusion } from './disocclusions';
import { scaleOf, UNSEEN, type View } from '../view';

// Lengths are in pixels for each 640 of width.
/** Disocclusions are filled a cell at a time, each matched by what lies within a margin of it. */
const CELL_WIDTH = 5;
const CELL_HEIGHT = 3;
const MARGIN_X = 12;
const MARGIN_Y = 4;
/** How far a match is sought, in widths of the disocclusion, and the most in pixels. */
const REACH = 5;
const MOST_REACH = 120;
/** Several matches are blended, which also keeps the fill from jumping between frames. */
const MATCHES = 24;
/** In levels: what a pixel of distance adds to a match's error, and the error at which the matches count for half. */
const DISTANCE_COST = 0.015;
const HALF_ERROR = 200;

interface Cell {
  readonly left: number;
  readonly top: number;
  readonly pixels: number[];
  nearest: number;
  disocclusionWidth: number;
  /** The sum of its pixels' distances from their background boundaries. */
  distances: number;
}

/** From the background boundaries inwards. */
function cellsOf(disocclusions: readonly Disocclusion[], width: number, tear: number): Cell[] {
  const cells = new Map<number, Cell>();
  const scale = scaleOf(width);
  for (const disocclusion of disocclusions) {
    const { y, start, end, boundary } = disocclusion;
    for (let x = start; x < end; x++) {
      const left = x - (x % (CELL_WIDTH * scale));
      const top = y - (y % (CELL_HEIGHT * scale));
      const cell = cells.get(top * width + left) ?? {
        left,
        top,
        pixels: [],
        nearest: Infinity,
        disocclusionWidth: 0,
        distances: 0,
      };
      cells.set(top * width + left, cell);
      cell.pixels.push(y * width + x);
      cell.nearest = Math.min(cell.nearest, nearestUsable(disocclusion, tear));
      cell.disocclusionWidth = Math.max(cell.disocclusionWidth, end - start);
      cell.distances += Math.abs(x - boundary);
    }
  }
  return [...cells.values()].sort((a, b) => a.distances / a.pixels.length - b.distances / b.pixels.length);
}

/** Improves filled disocclusions with the places on the far side whose surroundings are most like theirs, so that texture goes on into them. */
export function copyExemplars(disocclusions: readonly Disocclusion[], view: View, tear: number): void {
  const { width, height } = view.depth;
  const depths = view.depth.floats();
  const colours = view.colours.words();
  const scale = scaleOf(width);
  const [cellWidth, cellHeight, marginX, marginY] = [CELL_WIDTH, CELL_HEIGHT, MARGIN_X, MARGIN_Y].map(
    (length) => length * scale,
  );
  const isDone = new Uint8Array(depths.length);
  const isUsable = (pixel: number, nearest: number): boolean =>
    depths[pixel] === UNSEEN ? isDone[pixel] === 1 : depths[pixel] <= nearest;

  /** Nearest first, with weights that sum to 1. */
  function surroundingsOf({ left, top, nearest }: Cell): { pixels: Int32Array; weights: Float64Array } {
    const found: [pixel: number, weight: number][] = [];
    for (let y = Math.max(0, top - marginY); y < Math.min(height, top + cellHeight + marginY); y += scale) {
      for (
        let x = Math.max(0, left - marginX) + ((y / scale) & 1) * scale;
        x < Math.min(width, left + cellWidth + marginX);
        x += 2 * scale
      ) {
        const away = (x + 0.5 - left - cellWidth / 2) ** 2 + (y + 0.5 - top - cellHeight / 2) ** 2;
        if (isUsable(y * width + x, nearest))
          found.push([y * width + x, (isDone[y * width + x] ? 0.5 : 1) / (25 + away / scale ** 2)]);
      }
    }
    const total = found.sort((a, b) => b[1] - a[1]).reduce((sum, [, weight]) => sum + weight, 0);
    return {
      pixels: Int32Array.from(found, ([pixel]) => pixel),
      weights: Float64Array.from(found, ([, weight]) => weight / total),
    };
  }

  function matchesFor(cell: Cell): { offset: number; error: number }[] {
    const { left, top, nearest } = cell;
    const { pixels, weights } = surroundingsOf(cell);
    const matches: { offset: number; error: number }[] = [];
    const reach = Math.min(REACH * cell.disocclusionWidth + 12 * scale, MOST_REACH * scale) & ~1;
    for (
      let dy = -(reach >> 1), worst = Infinity;
      dy <= reach >> 1 && pixels.length > 0;
      dy += Math.abs(dy) < 3 ? 1 : 2 * scale
    ) {
      if (top + dy <= marginY || top + dy + cellHeight + marginY >= height) continue;
      for (
        let dx = Math.max(-reach, -left);
        dx <= Math.min(reach, width - cellWidth - left);
        dx += 2 * scale
      ) {
        const offset = dy * width + dx;
        if (!isUsable(cell.pixels[0] + offset, nearest)) continue;
        let error = (DISTANCE_COST * (Math.abs(dx) + 2 * Math.abs(dy))) / scale;
        for (let at = 0; at < pixels.length && error < worst; at++)
          error += weights[at] * colourDistance(colours[pixels[at]], colours[pixels[at] + offset]);
        if (error >= worst || !cell.pixels.every((pixel) => isUsable(pixel + offset, nearest))) continue;
        matches.splice(matches.findLastIndex((match) => match.error <= error) + 1, 0, { offset, error });
        if (matches.length > MATCHES) worst = matches.splice(MATCHES)[0].error;
      }
    }
    return matches;
  }

  const blend = new Blend();
  for (const cell of cellsOf(disocclusions, width, tear)) {
    const matches = matchesFor(cell);
    const least = matches.at(0)?.error ?? 0;
    const weights = matches.map(({ error }) => Math.exp((least - error) / (0.4 * least + 1)));
    const ownWeight = (weights.reduce((sum, weight) => sum + weight, 0) * least) / HALF_ERROR;
    for (const pixel of cell.pixels) {
      matches.forEach(({ offset }, at) => blend.add(colours[pixel + offset], weights[at]));
      blend.add(colours[pixel], ownWeight + 1e-9);
      colours[pixel] = blend.take();
      isDone[pixel] = 1;
    }
  }
}
