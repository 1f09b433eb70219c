import type { Frame } from '../image/frame';
import { FADE, INNER, levelMatteLifter, MATTE_WORDS_A_PIXEL, Mattes, OUTER } from './mattes';
import { scaleOf, tearOf, UNSEEN, type Displacement, type Effort, type View } from './view';

export interface Warped {
  /** The soft edges to lay on top of each view. */
  readonly mattes: Mattes;
  /** For each view, the first pixel of each run that is unseen. */
  readonly unseen: number[][];
}

/** How each effort resamples: linearly, by a cubic for luma alone, as video's chroma is soft, or by a cubic for all. */
export const FILTERS: Readonly<Record<Effort, number>> = { draft: 0, fine: 1, best: 2 };

/** What `takeRow` in kernels/warp.ts needs to work in. */
export const warpWorkBytes = (width: number): number => 13 * width + 256;

/**
 * Moves a frame's colours into a view, leaving what it uncovers unseen. A second view gets the opposite move, and shares
 * half the work.
 */
export function warp(
  colours: Frame,
  displacement: Displacement,
  views: readonly View[],
  effort: Effort,
): Warped {
  const { pool, width, height, address } = colours;
  const { kernels } = pool;
  const { depth, still, gain } = displacement;
  const rowBytes = 4 * width;
  const tear = tearOf(gain);
  const scale = scaleOf(width);
  const fade = FADE ** (1 / scale);
  const mattes = new Mattes();
  const lengths = [rowBytes, rowBytes, MATTE_WORDS_A_PIXEL * rowBytes, warpWorkBytes(width)];
  return pool.withBlocks(lengths, ([rowColours, rowDepths, mattesAt, work]) => {
    const memory = new Uint8Array(pool.buffer);
    const lifted = new Int32Array(pool.buffer, mattesAt, MATTE_WORDS_A_PIXEL * width);
    const liftLevel = levelMatteLifter(
      colours,
      displacement,
      new Int32Array(pool.buffer, rowColours, width),
      mattes,
    );
    const depthsAt = depth.address;
    const targets = views.map((view, index) => ({
      coloursAt: view.colours.address,
      depthsAt: view.depth.address,
      depths: view.depth.floats(),
      isOpposite: index > 0,
      unseen: [] as number[],
    }));
    for (let y = 0, row = 0; y < height; y++, row += rowBytes) {
      // Lifting mattes changes a row, and the frame must stay as it is.
      memory.copyWithin(rowColours, address + row, address + row + rowBytes);
      memory.copyWithin(rowDepths, depthsAt + row, depthsAt + row + rowBytes);
      const count = kernels.liftMattes(
        rowColours,
        rowDepths,
        mattesAt,
        width,
        y,
        tear,
        INNER * scale,
        OUTER * scale,
        fade,
      );
      if (count > 0) mattes.append(lifted.subarray(0, count));
      if (effort !== 'draft') liftLevel(y, rowDepths);
      kernels.takeRow(rowColours, rowDepths, work, width, still, gain);
      for (const target of targets) {
        kernels.drawRow(
          target.coloursAt + row,
          target.depthsAt + row,
          tear,
          target.isOpposite,
          FILTERS[effort],
        );
        for (let x = 0; (x = kernels.nextUnseen(target.depthsAt + row, x, width)) < width;) {
          target.unseen.push(y * width + x);
          while (x < width && target.depths[y * width + x] === UNSEEN) x++;
        }
      }
    }
    return { mattes, unseen: targets.map(({ unseen }) => unseen) };
  });
}
