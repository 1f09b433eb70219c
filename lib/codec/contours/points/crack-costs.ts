import { NORTH, WEST } from '../../../contour/outline';
import type { Size } from '../../../image/geometry';
import { lumaAt, type Luma } from '../../../image/luma';

/** Zhang's w_Z, w_G and w_D. */
const ZERO_CROSSING = 8;
const GRADIENT = 24;
const DIRECTION = 4;
export const MAX_CRACK_COST = 1 + ZERO_CROSSING + GRADIENT + DIRECTION;
/** The gradient that halves its term. */
const HALF_GRADIENT = 32;

/** Eq. 10 for the cracks of one decoded picture, in whole numbers from 1, worked out as they are asked for. */
export class CrackCosts {
  /** For each corner, the crack to its east and the one to its south. 0 is not known yet. */
  private readonly known: Uint8Array;
  private luma?: Luma;

  constructor(
    readonly size: Size,
    private readonly lumaNow: () => Luma,
  ) {
    this.known = new Uint8Array(2 * (size.width + 1) * (size.height + 1));
  }

  /** Forgets what it knows if the picture has changed. */
  refresh(): void {
    const luma = this.lumaNow();
    if (luma !== this.luma) this.known.fill(0);
    this.luma = luma;
  }

  /** Of the crack that leaves a corner along a heading. It must lie in the picture or on its border. */
  at(fromX: number, fromY: number, heading: number): number {
    const x = heading === WEST ? fromX - 1 : fromX;
    const y = heading === NORTH ? fromY - 1 : fromY;
    const down = heading & 1;
    return (this.known[2 * (y * (this.size.width + 1) + x) + down] ||= costOf(
      this.luma as Luma,
      x,
      y,
      1 - down,
      down,
    ));
  }
}

/** The crack runs along `alongX, alongY`, between the pixel at `x, y` and the one above it or to its left. */
function costOf(luma: Luma, x: number, y: number, alongX: number, alongY: number): number {
  const otherX = x - alongY;
  const otherY = y - alongX;
  const here = lumaAt(luma, x, y);
  const hereBefore = lumaAt(luma, x - alongX, y - alongY);
  const hereAfter = lumaAt(luma, x + alongX, y + alongY);
  const other = lumaAt(luma, otherX, otherY);
  const otherBefore = lumaAt(luma, otherX - alongX, otherY - alongY);
  const otherAfter = lumaAt(luma, otherX + alongX, otherY + alongY);
  const laplacian = hereBefore + hereAfter + other + lumaAt(luma, x + alongY, y + alongX) - 4 * here;
  const otherLaplacian =
    otherBefore + otherAfter + here + lumaAt(luma, otherX - alongY, otherY - alongX) - 4 * other;
  const across = Math.abs(2 * (here - other) + hereBefore - otherBefore + hereAfter - otherAfter);
  const along = Math.abs(hereAfter + otherAfter - hereBefore - otherBefore);
  return (
    1 +
    (laplacian * otherLaplacian < 0 ? 0 : ZERO_CROSSING) +
    Math.floor((GRADIENT * HALF_GRADIENT) / (HALF_GRADIENT + across)) +
    Math.floor((DIRECTION * along) / (along + across + 8))
  );
}
