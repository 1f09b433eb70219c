import type { Box, Point } from '../../image/geometry';
import { forEachRun, type Mask } from '../../image/mask';
import type { Plane } from '../../image/plane';
import { footprintOf, type Footprint } from '../footprint';
import { fitMeshTo } from '../mesh-presets';
import { createDepth, modelOf } from '../models';
import { snapValues, type Values } from '../params';
import { inflation } from '../rounding';
import type { Depth } from '../scene';
import { LeastSquares } from './least-squares';

/** A layer's depth on one frame. */
export interface FitTarget {
  readonly map: Plane;
  readonly mask: Mask;
  /** Whether one of its pixels shows, and so matters. */
  readonly shows: (pixel: number) => boolean;
}

export interface ModelFitter {
  readonly id: string;
  readonly label: string;
  readonly model: string;
  readonly needsOutline?: boolean;
  readonly fit: (samples: readonly DepthSample[], footprint: Footprint, mask: Mask) => Values;
}

interface DepthSample extends Point {
  readonly depth: number;
}

const SAMPLES = 6000;
/** A fitted stage has so many cells a side, of two faces each. Corners with few pixels lean this much on their neighbours. */
const STAGE_CELLS = 3;
const STIFFNESS = 0.5;

/** Zhang's Eq. 4, and with `heightAt` a bulge on top. Its two ranges are 1, so that only the angles need keys. */
function fitPlane(
  samples: readonly DepthSample[],
  { standing, bounds }: Footprint,
  heightAt?: (point: Point) => number,
): Values {
  const equations = new LeastSquares(4);
  for (const sample of samples) {
    const factors = [
      1,
      (sample.x - standing.x) / bounds.width,
      (sample.y - standing.y) / bounds.height,
      heightAt?.(sample) ?? 0,
    ];
    equations.add([...factors.entries()], sample.depth);
  }
  const [depth, across, down, rounding] = equations.solve();
  if (rounding < 0) return fitPlane(samples, { standing, bounds });
  const degrees = (sine: number): number => (Math.asin(Math.max(-1, Math.min(1, sine))) * 180) / Math.PI;
  return {
    onGround: false,
    widthScale: 1,
    heightScale: 1,
    depth,
    turn: degrees(across),
    lean: degrees(down),
    rounding,
  };
}

function fitStage(samples: readonly DepthSample[], bounds: Box, mask: Mask): Values {
  const side = STAGE_CELLS + 1;
  const equations = new LeastSquares(side * side);
  for (const { x, y, depth } of samples) {
    const across = (STAGE_CELLS * (x - bounds.left)) / bounds.width;
    const down = (STAGE_CELLS * (y - bounds.top)) / bounds.height;
    const first = Math.floor(down) * side + Math.floor(across);
    const u = across % 1;
    const v = down % 1;
    equations.add(
      [
        [first, 1 - Math.max(u, v)],
        [first + (u > v ? 1 : side), Math.abs(u - v)],
        [first + side + 1, Math.min(u, v)],
      ],
      depth,
    );
  }
  const faces = [];
  for (let corner = 0; corner < side * side; corner++) {
    const hasRight = corner % side < STAGE_CELLS;
    const hasBelow = corner < side * STAGE_CELLS;
    for (const step of [...(hasRight ? [1] : []), ...(hasBelow ? [side] : [])])
      equations.add(
        [
          [corner, STIFFNESS],
          [corner + step, -STIFFNESS],
        ],
        0,
      );
    if (hasRight && hasBelow)
      faces.push([corner, corner + 1, corner + side + 1], [corner, corner + side + 1, corner + side]);
  }
  const corners = equations
    .solve()
    .map((depth, at) => ({ x: (at % side) / STAGE_CELLS, y: Math.floor(at / side) / STAGE_CELLS, depth }));
  return { mesh: fitMeshTo({ corners, faces }, bounds, mask) };
}

export const fitters: readonly ModelFitter[] = [
  {
    id: 'planar',
    label: 'Planar',
    model: 'planar',
    fit: (samples, footprint) => fitPlane(samples, footprint),
  },
  {
    id: 'rounded',
    label: 'Rounded',
    model: 'planar',
    needsOutline: true,
    fit(samples, footprint, mask) {
      const bulge = inflation(mask, footprint.bounds);
      const row = new Float32Array(mask.width);
      return fitPlane(samples, footprint, ({ x, y }) => {
        bulge(row, y - 0.5, x - 0.5, x + 0.5);
        return row[x - 0.5];
      });
    },
  },
  {
    id: 'stage',
    label: 'Stage',
    model: 'stage',
    fit: (samples, { bounds }, mask) => fitStage(samples, bounds, mask),
  },
];

/** The model of this kind that is nearest to the target in squared depth. Undefined if none of the layer shows. */
export function fitDepth({ model, fit }: ModelFitter, { map, mask, shows }: FitTarget): Depth | undefined {
  const footprint = footprintOf(mask);
  if (!footprint) return undefined;
  const step = Math.ceil(Math.sqrt((footprint.bounds.width * footprint.bounds.height) / SAMPLES));
  const samples: DepthSample[] = [];
  forEachRun(mask, footprint.bounds, (y, start, end) => {
    for (let x = step * Math.ceil(start / step); x < end && y % step === 0; x += step)
      if (shows(y * map.width + x))
        samples.push({ x: x + 0.5, y: y + 0.5, depth: map.data[y * map.width + x] });
  });
  return samples.length > 0
    ? createDepth(model, snapValues(modelOf(model).params, fit(samples, footprint, mask)))
    : undefined;
}
