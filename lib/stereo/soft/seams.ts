import { scaleOf, type Displacement, type SoftEdges, type View } from '../view';

/** Beyond a seam, for each 640 pixels of width. */
const MARGIN = 2;

/** The place of a soft edge is only estimated, row by row. Blending each row with the next along its seam takes the raggedness away. */
export function smoothSeams({ colours }: View, edges: SoftEdges, { still, gain }: Displacement): void {
  const { width, height, pool } = colours;
  pool.withBlocks([edges.byteLength, 8 * width], ([edgesAt, work]) => {
    pool.write(edgesAt, edges);
    pool.kernels.blendSeams(
      colours.address,
      width,
      height,
      edgesAt,
      edges.length / 4,
      still,
      gain,
      MARGIN * scaleOf(width),
      work,
    );
  });
}
