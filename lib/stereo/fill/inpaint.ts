import { scaleOf, type View } from '../view';
import { nearestUsable, type Disocclusion } from './disocclusions';

/** Each of 16 rays' step across and down, in 16 fractional bits. */
const RAY_STEPS = Int32Array.from({ length: 32 }, (_, at) =>
  Math.round(65536 * (at & 1 ? Math.sin : Math.cos)((Math.PI * (at >> 1)) / 8)),
);
/** What a ray finds is sampled twice, this far apart for each 640 pixels of width. */
const SPACING = 3;

/**
 * Each unseen pixel looks along rays for the far side, past anything nearer. A ray counts for more the sooner it finds
 * that, and the less its colour changes further on, so lines are carried across the disocclusion.
 * `addsTexture` makes up for the blur of that with the far side's, from a disocclusion's width away. It is further from the truth, but looks more like it.
 */
export function inpaintDisocclusions(
  disocclusions: readonly Disocclusion[],
  view: View,
  tear: number,
  addsTexture: boolean,
): void {
  const { pool, address, width, height } = view.colours;
  const spacing = SPACING * scaleOf(width);
  pool.withBlocks([RAY_STEPS.byteLength], ([rays]) => {
    pool.write(rays, RAY_STEPS);
    pool.kernels.setInpaintedView(address, view.depth.address, width, height, tear, spacing, rays);
    for (const disocclusion of disocclusions) {
      const { y, start, end, boundary, inwards, depth, isAtSide } = disocclusion;
      const toTexture = addsTexture ? -inwards * (end - start + (isAtSide ? 0 : 2 * spacing)) : 0;
      pool.kernels.inpaintRun(
        y,
        start,
        end,
        boundary,
        depth,
        nearestUsable(disocclusion, tear),
        isAtSide,
        toTexture,
      );
    }
  });
}
