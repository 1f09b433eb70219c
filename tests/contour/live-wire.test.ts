import { expect, test } from 'vitest';
import { EdgeFeatures } from '@/lib/contour/edge-features';
import { snapToEdge, trainOn } from '@/lib/contour/edge-training';
import { linkCost, LiveWire } from '@/lib/contour/live-wire';
import { NEIGHBOUR_X, NEIGHBOUR_Y } from '@/lib/image/geometry';
import { disc, grainyPicture, ORANGE, pictureOf, seededRandom } from '../support/pictures';

const offRim = ({ x, y }) => Math.abs(Math.hypot(x + 0.5 - 50, y + 0.5 - 50) - 30);

test.each([
  ['brightness', ORANGE],
  ['hue alone', [120, 66, 60]],
])('the wire follows an edge of %s, and does not cut across', (_, colour) => {
  const wire = new LiveWire(new EdgeFeatures(grainyPicture(100, 100, [[disc(50, 50, 30), colour]])));
  const path = wire.path({ x: 79, y: 50 }, { x: 29, y: 71 });
  expect([path[0], path.at(-1)]).toEqual([
    { x: 79, y: 50 },
    { x: 29, y: 71 },
  ]);
  expect(Math.max(...path.map(offRim))).toBeLessThan(1.5);
});

test('paths are the cheapest of Eq. 11, by Bellman-Ford, in whatever order they are asked for', () => {
  const width = 19;
  const height = 13;
  const random = seededRandom(3);
  const edges = new EdgeFeatures(
    pictureOf(width, height, () => [random() * 255, random() * 255, random() * 255]),
  );
  const best = Array(width * height)
    .fill(Infinity)
    .with(5 * width + 4, 0);
  for (let round = 0; round < best.length; round++) {
    best.forEach((cost, at) =>
      NEIGHBOUR_X.forEach((dx, direction) => {
        const x = (at % width) + dx;
        const y = Math.floor(at / width) + NEIGHBOUR_Y[direction];
        if (x >= 0 && y >= 0 && x < width && y < height)
          best[y * width + x] = Math.min(
            best[y * width + x],
            cost + linkCost(edges, at % width, Math.floor(at / width), direction),
          );
      }),
    );
  }
  const wire = new LiveWire(edges);
  wire.path({ x: 0, y: 0 }, { x: 9, y: 9 });
  for (let asked = 0; asked < 100; asked++) {
    const at = Math.floor(random() * best.length);
    const path = wire.path({ x: 4, y: 5 }, { x: at % width, y: Math.floor(at / width) });
    const costs = path.slice(1).map((to, index) => {
      const from = path[index];
      return linkCost(
        edges,
        from.x,
        from.y,
        NEIGHBOUR_X.findIndex((dx, way) => dx === to.x - from.x && NEIGHBOUR_Y[way] === to.y - from.y),
      );
    });
    expect(costs.reduce((sum, cost) => sum + cost, 0)).toBe(best[at]);
  }
});

test('a point snaps to an edge within reach, and stays where there is none', () => {
  const edges = new EdgeFeatures(
    pictureOf(100, 100, (x, y) => (disc(50, 50, 30)(x, y) ? ORANGE : [0, 0, 0])),
  );
  expect(offRim(snapToEdge(edges, { x: 85, y: 50 }, 7))).toBeLessThan(1);
  expect(snapToEdge(edges, { x: 50.7, y: 50.2 }, 7)).toEqual({ x: 50, y: 50 });
});

test('trained on a weak edge, wire and snap stay on it beside a strong one', () => {
  // The weak edge is at y = 40 all along. From x = 60 on, a strong one runs five pixels below it.
  const edges = new EdgeFeatures(
    pictureOf(300, 80, (x, y) =>
      y < 40 ? [100, 100, 100] : x >= 60 && y >= 45 ? [255, 255, 255] : [122, 122, 122],
    ),
  );
  const wire = new LiveWire(edges);
  const from = { x: 55, y: 40 };
  const to = { x: 280, y: 40 };
  const training = trainOn(edges, wire.path({ x: 5, y: 40 }, from));
  const lowest = (path) => Math.max(...path.map(({ y }) => y));
  expect([lowest(wire.path(from, to)) >= 44, lowest(wire.path(from, to, training)) <= 40]).toEqual([
    true,
    true,
  ]);
  expect(
    [undefined, training].map((learned) => snapToEdge(edges, { x: 200, y: 42 }, 7, learned).y > 42),
  ).toEqual([true, false]);
});
