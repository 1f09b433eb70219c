import { NEIGHBOUR_X, NEIGHBOUR_Y } from '../image/geometry';
import { createMask, type Mask } from '../image/mask';
import { squaredColourDistance, type Picture } from '../image/picture';
import { OBJECT, UNMARKED, type Trimap } from './trimap';
import { createPixelGraph, minimumCut, type PixelGraph } from './max-flow';

/** What a pixel saves by being object. */
export type PixelGain = (pixel: number) => number;

/** A gain that no boundary can outweigh. */
export const CERTAIN = 1000;

/** Capacities are whole numbers: this many to a unit of energy. */
const UNIT = 32;
/** The share of the boundary cost that even the strongest edge pays, which keeps outlines from fraying. */
const LENGTH_SHARE = 0.02;
/** Boundary costs are looked up by beta times the squared colour difference, in steps of this. */
const CONTRAST_STEP = 1 / 32;
const CONTRAST_STEPS = 256;

/** GrabCut's beta: one over twice the mean squared colour difference between neighbours. */
function contrastScale({ width, data }: Picture): number {
  const stride = 1 + 2 * Math.floor(data.length / 160_000);
  let sum = 0;
  let count = 0;
  for (let pixel = 0; pixel + width + 1 < data.length / 4; pixel += stride, count += 2) {
    sum += squaredColourDistance(data, pixel, pixel + 1) + squaredColourDistance(data, pixel, pixel + width);
  }
  return sum > 0 ? count / (2 * sum) : 1;
}

/**
 * Boykov and Jolly's energy over the unmarked pixels of a picture. Marked pixels are not nodes: their links
 * fold into their neighbours' terminals. The graph can be solved again for new gains, and then goes on from
 * the flow it has (Kohli and Torr, 2005).
 */
export class CutGraph {
  private readonly nodeAt: Int32Array;
  private readonly pixels: Int32Array;
  private readonly graph: PixelGraph;
  private readonly gains: Int32Array;

  constructor(
    picture: Picture,
    smoothness: number,
    private readonly trimap: Trimap = createMask(picture),
  ) {
    const nodeAt = (this.nodeAt = new Int32Array(trimap.data.length));
    let nodes = 0;
    for (let pixel = 0; pixel < nodeAt.length; pixel++)
      nodeAt[pixel] = trimap.data[pixel] === UNMARKED ? nodes++ : -1;
    this.pixels = new Int32Array(nodes);
    for (let pixel = 0; pixel < nodeAt.length; pixel++)
      if (nodeAt[pixel] >= 0) this.pixels[nodeAt[pixel]] = pixel;
    this.gains = new Int32Array(nodes);
    this.graph = createPixelGraph(nodes);
    this.link(picture, smoothness);
  }

  solve(gainAt: PixelGain): Mask {
    const { pixels, gains, graph, trimap } = this;
    for (let node = 0; node < pixels.length; node++) {
      const gain = Math.round(UNIT * gainAt(pixels[node]));
      graph.terminal[node] += gain - gains[node];
      gains[node] = gain;
    }
    const { sourceSide } = minimumCut(graph);
    const mask = createMask(trimap);
    for (let pixel = 0; pixel < mask.data.length; pixel++) mask.data[pixel] = trimap.data[pixel] & OBJECT;
    for (let node = 0; node < pixels.length; node++) mask.data[pixels[node]] = sourceSide[node];
    return mask;
  }

  private link(picture: Picture, smoothness: number): void {
    const { width, height, data } = picture;
    const { pixels, nodeAt, trimap } = this;
    const { neighbour, capacity, terminal } = this.graph;
    const stepsPerContrast = contrastScale(picture) / CONTRAST_STEP;
    // Straight links, then diagonal ones.
    const weights = Int32Array.from({ length: 2 * CONTRAST_STEPS }, (_, at) => {
      const likeness = LENGTH_SHARE + Math.exp(-(at % CONTRAST_STEPS) * CONTRAST_STEP);
      return Math.round(UNIT * smoothness * likeness * (at < CONTRAST_STEPS ? 1 : Math.SQRT1_2));
    });
    for (let node = 0; node < pixels.length; node++) {
      const pixel = pixels[node];
      const x = pixel % width;
      const y = (pixel - x) / width;
      for (let direction = 0; direction < 8; direction++) {
        const nextX = x + NEIGHBOUR_X[direction];
        const nextY = y + NEIGHBOUR_Y[direction];
        if (nextX < 0 || nextY < 0 || nextX >= width || nextY >= height) continue;
        const next = nextY * width + nextX;
        const other = nodeAt[next];
        if (other >= 0 && other < node) continue;
        const contrast = Math.min(
          (squaredColourDistance(data, pixel, next) * stepsPerContrast) | 0,
          CONTRAST_STEPS - 1,
        );
        const weight = weights[contrast + (direction & 1) * CONTRAST_STEPS];
        if (other < 0) {
          terminal[node] += trimap.data[next] === OBJECT ? weight : -weight;
          continue;
        }
        neighbour[node * 8 + direction] = other;
        neighbour[other * 8 + (direction ^ 4)] = node;
        capacity[node * 8 + direction] = capacity[other * 8 + (direction ^ 4)] = weight;
      }
    }
  }
}
