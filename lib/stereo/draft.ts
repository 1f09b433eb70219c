import { withRowWriter } from '../image/convert';
import type { Frame } from '../image/frame';
import { FADE, INNER, MATTE_WORDS_A_PIXEL, OUTER } from './mattes';
import { INVENTED, scaleOf, tearOf, type Displacement, type View } from './view';
import { FILTERS, warpWorkBytes } from './warp';

/**
 * Draws a view, and perhaps the opposite one, as quickly as can be. Each row is converted, warped, filled and matted
 * while it is in the cache, so `source` may be in any colour format. The views' depth is not kept, nor what was filled unless `marksFilled`.
 */
export function drawDrafts(
  source: Frame,
  { depth, still, gain }: Displacement,
  views: readonly View[],
  marksFilled: boolean,
): void {
  const { pool, width, height } = source;
  const { kernels } = pool;
  const rowBytes = 4 * width;
  const tear = tearOf(gain);
  const scale = scaleOf(width);
  const fade = FADE ** (1 / scale);
  const depthsAt = depth.address;
  const targets = views.map(({ colours, filled }) => ({
    coloursAt: colours.address,
    filledAt: filled.address,
  }));
  for (const { filled } of marksFilled ? views : []) filled.bytes().fill(0);
  const lengths = [
    rowBytes,
    rowBytes,
    rowBytes,
    rowBytes,
    MATTE_WORDS_A_PIXEL * rowBytes,
    warpWorkBytes(width),
  ];
  pool.withBlocks(lengths, ([colours, depths, drawnDepths, order, mattes, work]) =>
    withRowWriter(source, 'xv30le', (write) => {
      const memory = new Uint8Array(pool.buffer);
      for (let y = 0, row = 0; y < height; y++, row += rowBytes) {
        write(y, colours);
        memory.copyWithin(depths, depthsAt + row, depthsAt + row + rowBytes);
        const length = kernels.liftMattes(
          colours,
          depths,
          mattes,
          width,
          0,
          tear,
          INNER * scale,
          OUTER * scale,
          fade,
        );
        kernels.takeRow(colours, depths, work, width, still, gain);
        for (let index = 0; index < targets.length; index++) {
          const target = targets[index].coloursAt + row;
          const filled = targets[index].filledAt + (marksFilled ? y * width : 0);
          kernels.drawRow(target, drawnDepths, tear, index > 0, FILTERS.draft);
          kernels.mirrorRow(target, drawnDepths, filled, INVENTED, width, tear);
          kernels.layMattes(
            mattes,
            length,
            order,
            target,
            drawnDepths,
            filled,
            width,
            still,
            index > 0 ? -gain : gain,
          );
        }
      }
    }),
  );
}
