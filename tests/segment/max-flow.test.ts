import { expect, test } from 'vitest';
import { NEIGHBOUR_X, NEIGHBOUR_Y } from '@/lib/image/geometry';
import { createPixelGraph, minimumCut } from '@/lib/segment/max-flow';
import { seededRandom } from '../support/pictures';

function randomGraph(seed) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const width = 1 + below(12);
  const height = 1 + below(12);
  const graph = createPixelGraph(width * height);
  for (let node = 0; node < width * height; node++) {
    graph.terminal[node] = below(3) ? 0 : below(161) - 80;
    NEIGHBOUR_X.forEach((dx, direction) => {
      const x = (node % width) + dx;
      const y = Math.floor(node / width) + NEIGHBOUR_Y[direction];
      if (x < 0 || y < 0 || x >= width || y >= height) return;
      graph.neighbour[node * 8 + direction] = y * width + x;
      graph.capacity[node * 8 + direction] = below(3) ? below(12) : 0;
    });
  }
  return graph;
}

/** With the source and the sink as the last two nodes. */
function asMatrix({ neighbour, capacity, terminal }) {
  const nodes = terminal.length;
  const matrix = Array.from({ length: nodes + 2 }, () => Array(nodes + 2).fill(0));
  terminal.forEach(
    (amount, node) =>
      ([matrix[nodes][node], matrix[node][nodes + 1]] = [Math.max(amount, 0), Math.max(-amount, 0)]),
  );
  neighbour.forEach((other, link) => other >= 0 && (matrix[link >> 3][other] = capacity[link]));
  return matrix;
}

function edmondsKarp(left) {
  const source = left.length - 2;
  const sink = left.length - 1;
  for (let flow = 0; ;) {
    const parents = new Map([[source, source]]);
    for (const node of parents.keys())
      left[node].forEach((amount, other) => amount > 0 && !parents.has(other) && parents.set(other, node));
    if (!parents.has(sink)) return flow;
    const links = [];
    for (let node = sink; node !== source; node = parents.get(node)) links.push([parents.get(node), node]);
    const amount = Math.min(...links.map(([from, to]) => left[from][to]));
    for (const [from, to] of links)
      [left[from][to], left[to][from]] = [left[from][to] - amount, left[to][from] + amount];
    flow += amount;
  }
}

function cutWeight(matrix, sourceSide) {
  const side = [...sourceSide, 1, 0];
  return matrix
    .flatMap((row, from) => row.filter((_, to) => side[from] && !side[to]))
    .reduce((sum, amount) => sum + amount, 0);
}

test('the flow equals Edmonds-Karp, and the cut weighs the same, on random graphs', () => {
  for (let seed = 1; seed <= 200; seed++) {
    const graph = randomGraph(seed);
    const matrix = asMatrix(graph);
    const expected = edmondsKarp(asMatrix(graph));
    const { flow, sourceSide } = minimumCut(graph);
    expect([flow, cutWeight(matrix, sourceSide)], `seed ${seed}`).toEqual([expected, expected]);
  }
});
