import type { Outline } from '../../../contour/outline';
import { mix, type Point, type Size } from '../../../image/geometry';
import { Chain, movesOf } from '../../contours/chain/pixel-chain';
import { direction } from '../../contours/chain/direction';
import { canPredict, elastic, matchFor } from '../../contours/elastic';
import { Geodesic } from '../../contours/elastic/geodesic';
import type { ContourMethod, Outlines } from '../../contours/method';
import { straightSteps } from '../../contours/points/segments';
import type { BitCoder } from '../../entropy/range-coder';
import { MASKS, type Segmentation } from './segmentation';

/** Codes a group's segmentations, and returns them as a decoder has them. */
export type OutlineCoding = (
  coder: BitCoder,
  size: Size,
  count: number,
  given?: readonly Segmentation[],
) => Segmentation[];

function codedBy(method: ContourMethod): OutlineCoding {
  return (coder, size, count, given) => {
    const codeRun = method.start(coder, size);
    const runs = Array.from({ length: MASKS }, (_, mask) => [
      ...codeRun(
        count,
        given?.map((masks) => masks[mask]),
      ),
    ]);
    return Array.from({ length: count }, (_, frame) => runs.map((run) => run[frame]));
  };
}

/** Calemme's CC. */
export const exactOutlines = codedBy(elastic);

const KEY_SPACING = 4;

function middleOf({ xs, ys }: { xs: ArrayLike<number>; ys: ArrayLike<number> }, count: number): Point {
  let x = 0;
  let y = 0;
  for (let at = 0; at < count; at++) {
    x = x + xs[at];
    y = y + ys[at];
  }
  return { x: x / count, y: y / count };
}

/** The outlines along the geodesic between two, with their middles on the straight line between theirs. */
function morph(first: Outline, second: Outline): (share: number) => Outline {
  const chains = [first, second].map((outline) => Chain.of(movesOf(outline)));
  const geodesic = new Geodesic(chains[0], chains[1]);
  const [from, to] = chains.map((chain) => middleOf(chain, chain.moves.length));
  return (share) => {
    const curve = geodesic.at(share);
    const middle = middleOf(curve, curve.xs.length);
    const xs = curve.xs.map((x) =>
      Math.round(x - middle.x + mix(first.x + from.x, second.x + to.x, share) + 0.5),
    );
    const ys = curve.ys.map((y) =>
      Math.round(y - middle.y + mix(first.y + from.y, second.y + to.y, share) + 0.5),
    );
    const steps = [...xs].flatMap((x, at) =>
      straightSteps(xs[(at + 1) % xs.length] - x, ys[(at + 1) % ys.length] - ys[at]),
    );
    return { x: xs[0], y: ys[0], steps: Uint8Array.from(steps) };
  };
}

/** Outlines that choose each other as likeliest are morphed. The others are those of the nearer key. */
function between(first: Outlines, second: Outlines): (share: number) => Outlines {
  const pairs = first.flatMap((outline, index) => {
    const match = canPredict(outline) ? matchFor(outline, second) : -1;
    return match >= 0 && matchFor(second[match], first) === index ? [[outline, second[match]]] : [];
  });
  const morphs = pairs.map(([from, to]) => morph(from, to));
  const paired = new Set(pairs.flat());
  return (share) => [
    ...morphs.map((at) => at(share)),
    ...(share <= 0.5 ? first : second).filter((outline) => !paired.has(outline)),
  ];
}

/** Calemme's NR: every fourth frame and the last are exact, and those between take the elastic prediction unrefined. */
export const predictedOutlines: OutlineCoding = (coder, size, count, given) => {
  const keyFrames = Array.from({ length: Math.ceil((count - 1) / KEY_SPACING) + 1 }, (_, key) =>
    Math.min(key * KEY_SPACING, count - 1),
  );
  const keys = codedBy(direction)(
    coder,
    size,
    keyFrames.length,
    given && keyFrames.map((frame) => given[frame]),
  );
  return keys.flatMap((masks, key) => {
    if (key === 0) return [masks];
    const length = keyFrames[key] - keyFrames[key - 1];
    const paths = masks.map((outlines, mask) => between(keys[key - 1][mask], outlines));
    return [
      ...Array.from({ length: length - 1 }, (_, at) => paths.map((path) => path((at + 1) / length))),
      masks,
    ];
  });
};
