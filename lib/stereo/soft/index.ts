// Left as it is, a soft edge in depth tears into slivers, each with a hole beside it, and the view is sprayed with specks.
import { Frame } from '../../image/frame';
import { scaleOf, tearOf, type RgbdFrame } from '../view';

/** Of a ramp in kernels/ramps.ts. */
const RAMP_BYTES = 40;
const EDGE_FLOATS = 4;
/** A row is evened out with those on both sides of it. */
const HELD_ROWS = 3;

function withRoomFor(length: number, floats: Float32Array<ArrayBuffer>): Float32Array<ArrayBuffer> {
  if (length <= floats.length) return floats;
  const larger = new Float32Array(2 * length);
  larger.set(floats);
  return larger;
}

/**
 * Makes depth with soft edges fit to warp by `gain` pixels to its unit. An edge that the picture has too becomes a step
 * there. Elsewhere, as in loose hair, the picture will stretch. Steps that are sharp already stay exactly as they are.
 * The caller releases the depth that is returned, which never exceeds `nearest`.
 */
export function withSoftEdgesSettled({ colours, depth }: RgbdFrame, gain: number, nearest = 1): RgbdFrame {
  if (gain === 0) return { colours, depth: depth.retain() };
  const { width, height, pool } = depth;
  const { kernels } = pool;
  const settled = Frame.allocate('grayf32le', depth);
  const rowBytes = 4 * width;
  const within = (y: number): number => Math.min(Math.max(y, 0), height - 1);
  let edges = new Float32Array(1 << 15);
  let length = 0;
  pool.withBlocks(
    [HELD_ROWS * rowBytes, HELD_ROWS * RAMP_BYTES * width, EDGE_FLOATS * rowBytes],
    ([rows, ramps, edgesAt]) => {
      const found = new Float32Array(pool.buffer, edgesAt, EDGE_FLOATS * width);
      const counts = new Int32Array(HELD_ROWS);
      const coloursOf = (y: number): number => colours.address + within(y) * rowBytes;
      const roughOf = (y: number): number => rows + (within(y) % HELD_ROWS) * rowBytes;
      const rampsOf = (y: number): number => ramps + (within(y) % HELD_ROWS) * RAMP_BYTES * width;
      function settle(y: number): void {
        const row = depth.address + y * rowBytes;
        const countAbove = y > 0 ? counts[(y - 1) % HELD_ROWS] : 0;
        const count = kernels.findRamps(
          row,
          coloursOf(y - 1),
          coloursOf(y),
          coloursOf(y + 1),
          width,
          gain,
          scaleOf(width),
          rampsOf(y - 1),
          countAbove,
          rampsOf(y),
        );
        counts[y % HELD_ROWS] = count;
        const added =
          EDGE_FLOATS *
          kernels.settleRow(row, roughOf(y), width, rampsOf(y), count, tearOf(gain), y, edgesAt);
        edges = withRoomFor(length + added, edges);
        edges.set(found.subarray(0, added), length);
        length += added;
      }
      settle(0);
      for (let y = 0; y < height; y++) {
        if (y + 1 < height) settle(y + 1);
        kernels.evenRow(
          roughOf(y - 1),
          roughOf(y),
          roughOf(y + 1),
          settled.address + y * rowBytes,
          width,
          rampsOf(y),
          counts[y % HELD_ROWS],
          nearest,
        );
      }
    },
  );
  return { colours, depth: settled, softEdges: edges.subarray(0, length) };
}
