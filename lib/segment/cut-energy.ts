import { NEIGHBOUR_X, NEIGHBOUR_Y } from '../image/geometry';
import type { Mask } from '../image/mask';
import type { Picture } from '../image/picture';
import { squaredColourDistance } from './geodesic';
import { OBJECT, UNMARKED, type Marks } from './marks';
import { createPixelGraph, minimumCut } from './max-flow';

/** Capacities are whole numbers: this many to a unit of energy. */
const UNIT = 64;
/** The share of the boundary cost that even the strongest edge pays, which keeps outlines from fraying. */
const LENGTH_SHARE = 0.02;

/** GrabCut's beta: one over twice the mean squared colour difference between neighbours. */
function contrastScale({ width, data }: Picture): number {
  let [sum, count] = [0, 0];
  for (let pixel = 0; pixel + width + 1 < data.length / 4; pixel += 3, count += 2) {
    sum += squaredColourDistance(data, pixel, pixel + 1) + squaredColourDistance(data, pixel, pixel + width);
  }
  return sum > 0 ? count / (2 * sum) : 1;
}

/**
 * Minimizes Boykov and Jolly's energy over the unmarked pixels. `objectGain` is what a pixel saves by
 * being object. Marked pixels are not nodes: their links fold into their neighbours' terminals.
 */
export function cutUnmarked(
  picture: Picture,
  marks: Marks,
  objectGain: (pixel: number) => number,
  smoothness: number,
): Mask {
  const { width, height } = picture;
  const nodeAt = new Int32Array(width * height);
  let nodes = 0;
  for (let pixel = 0; pixel < nodeAt.length; pixel++)
    nodeAt[pixel] = marks.data[pixel] === UNMARKED ? nodes++ : -1;

  const graph = createPixelGraph(nodes);
  const beta = contrastScale(picture);
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const node = nodeAt[pixel];
      if (node < 0) continue;
      graph.terminal[node] = Math.round(UNIT * objectGain(pixel));
      for (let direction = 0; direction < 8; direction++) {
        const nextX = x + NEIGHBOUR_X[direction];
        const nextY = y + NEIGHBOUR_Y[direction];
        if (nextX < 0 || nextY < 0 || nextX >= width || nextY >= height) continue;
        const next = nextY * width + nextX;
        const other = nodeAt[next];
        if (other >= 0 && other < node) continue;
        const likeness = LENGTH_SHARE + Math.exp(-beta * squaredColourDistance(picture.data, pixel, next));
        const weight = Math.round(UNIT * smoothness * likeness * (direction & 1 ? Math.SQRT1_2 : 1));
        if (other < 0) {
          graph.terminal[node] += marks.data[next] === OBJECT ? weight : -weight;
          continue;
        }
        graph.neighbour[node * 8 + direction] = other;
        graph.neighbour[other * 8 + (direction ^ 4)] = node;
        graph.capacity[node * 8 + direction] = graph.capacity[other * 8 + (direction ^ 4)] = weight;
      }
    }
  }
  const { sourceSide } = minimumCut(graph);
  const data = marks.data.map((mark, pixel) =>
    mark === UNMARKED ? sourceSide[nodeAt[pixel]] : mark === OBJECT ? 1 : 0,
  );
  return { width, height, data };
}
