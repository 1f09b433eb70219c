// kernels/flow.ts in plain TypeScript, a pixel at a time.
import { NEIGHBOUR_X, NEIGHBOUR_Y } from '@/lib/image/geometry';
import { createPlane } from '@/lib/image/plane';

const PATCH_STRIDE = 4;
const PATCH_SIDE = 8;

/** How much a change of overall brightness counts against a match, beside a change of pattern. */
const BRIGHTNESS_SHARE = 0.1;
/** Squared gradient, for values in 0..1, below which a patch counts as flat and hardly moves. */
const FLATNESS = 2e-5;
/** The cost of a patch that has wholly left the picture. */
const OUT_OF_SIGHT = 0.004;
const MIN_PIXELS = 5;

/**
 * One square of a picture, to be found in another of the same size by inverse search (Kroeger, Timofte,
 * Dai and Van Gool, 2016). It is loaded again for each square, so it allocates nothing.
 */
class Patch {
  /** The best motion found so far, and its mean squared error. */
  dx = 0;
  dy = 0;
  cost = Infinity;
  /** Near 1 if the patch has texture to follow, near 0 if it is flat. */
  trust = 0;

  private readonly offsets = new Int32Array(PATCH_SIDE * PATCH_SIDE);
  private readonly values = new Float32Array(this.offsets.length);
  private readonly slopesX = new Float32Array(this.offsets.length);
  private readonly slopesY = new Float32Array(this.offsets.length);
  private count = 0;
  private left = 0;
  private top = 0;
  private xx = 0;
  private xy = 0;
  private yy = 0;
  /** The Gauss-Newton step from the best motion. */
  private stepX = 0;
  private stepY = 0;

  /** Only pixels where `member` is over a half take part. */
  constructor(
    private readonly from,
    private readonly to,
    private readonly member,
  ) {}

  /** False if too few of the square's pixels take part. */
  load(left: number, top: number): boolean {
    const { width, height, data } = this.from;
    const { offsets, values, slopesX, slopesY } = this;
    const member = this.member?.data;
    const right = Math.min(left + PATCH_SIDE, width);
    const bottom = Math.min(top + PATCH_SIDE, height);
    let count = 0;
    let sumX = 0;
    let sumY = 0;
    for (let y = top; y < bottom; y++) {
      const up = y > 0 ? width : 0;
      const down = y < height - 1 ? width : 0;
      for (let x = left, at = y * width + left; x < right; x++, at++) {
        if (member !== undefined && member[at] <= 0.5) continue;
        offsets[count] = at;
        values[count] = data[at];
        sumX += slopesX[count] = (data[x < width - 1 ? at + 1 : at] - data[x > 0 ? at - 1 : at]) / 2;
        sumY += slopesY[count++] = (data[at + down] - data[at - up]) / 2;
      }
    }
    if (count < MIN_PIXELS) return false;
    let xx = 0;
    let xy = 0;
    let yy = 0;
    for (let at = 0; at < count; at++) {
      const x = (slopesX[at] -= ((1 - BRIGHTNESS_SHARE) * sumX) / count);
      const y = (slopesY[at] -= ((1 - BRIGHTNESS_SHARE) * sumY) / count);
      xx += x * x;
      xy += x * y;
      yy += y * y;
    }
    this.count = count;
    this.left = left;
    this.top = top;
    this.xx = xx + FLATNESS * count;
    this.xy = xy;
    this.yy = yy + FLATNESS * count;
    this.trust = (xx + yy) / (xx + yy + 8 * FLATNESS * count);
    this.cost = Infinity;
    return true;
  }

  /** Takes this motion if it costs less than `share` of the best so far. */
  consider(dx: number, dy: number, share = 1): boolean {
    const { width, height, data } = this.to;
    const { offsets, values, slopesX, slopesY, count } = this;
    const wholeX = Math.floor(dx);
    const wholeY = Math.floor(dy);
    const partX = dx - wholeX;
    const partY = dy - wholeY;
    const shift = wholeY * width + wholeX;
    const isInside =
      this.left + wholeX >= 0 &&
      this.top + wholeY >= 0 &&
      this.left + wholeX + PATCH_SIDE < width &&
      this.top + wholeY + PATCH_SIDE < height;
    let seen = count;
    let sum = 0;
    let squares = 0;
    let pullX = 0;
    let pullY = 0;
    for (let pixel = 0; pixel < count; pixel++) {
      const at = offsets[pixel] + shift;
      if (!isInside) {
        const x = (offsets[pixel] % width) + wholeX;
        if (x < 0 || x >= width - 1 || at < 0 || at + width >= data.length) {
          seen--;
          continue;
        }
      }
      const upper = data[at] + (data[at + 1] - data[at]) * partX;
      const lower = data[at + width] + (data[at + width + 1] - data[at + width]) * partX;
      const difference = upper + (lower - upper) * partY - values[pixel];
      sum += difference;
      squares += difference * difference;
      pullX += difference * slopesX[pixel];
      pullY += difference * slopesY[pixel];
    }
    const mismatch = seen > 0 ? (squares - ((1 - BRIGHTNESS_SHARE) * sum * sum) / seen) / seen : 0;
    const lost = 1 - seen / count;
    const cost = mismatch + lost * lost * OUT_OF_SIGHT;
    if (cost >= this.cost * share) return false;
    const determinant = this.xx * this.yy - this.xy * this.xy;
    this.stepX = (this.xy * pullY - this.yy * pullX) / determinant;
    this.stepY = (this.xy * pullX - this.xx * pullY) / determinant;
    this.dx = dx;
    this.dy = dy;
    this.cost = cost;
    return true;
  }

  /** Slides downhill from the best motion so far. */
  refine(rounds: number): void {
    for (let round = 0; round < rounds; round++) {
      const length = Math.abs(this.stepX) + Math.abs(this.stepY);
      const scale = length > 2 ? 2 / length : 1;
      if (length < 0.04 || !this.consider(this.dx + this.stepX * scale, this.dy + this.stepY * scale)) return;
    }
  }
}

/** How far, in its own pixels, the coarsest level is searched everywhere. */
const SEARCH_RADIUS = 4;
/** A patch that still costs more than this looks around for a better match, as a swinging limb must. */
const POOR_MATCH = 0.0012;
const LOOK_AROUND = [5, 2];
/** A jump must cut the cost to this share, or flat and repeating areas would scatter. */
const JUMP_SHARE = 0.7;

function tryEntry(patch, flow, column: number, row: number, scale: number): void {
  const { width, height, data } = flow.cost;
  const at = row * width + column;
  if (column < 0 || row < 0 || column >= width || row >= height || data[at] === Infinity) return;
  const dx = flow.dx.data[at] * scale;
  const dy = flow.dy.data[at] * scale;
  if (patch.cost === Infinity || Math.abs(dx - patch.dx) + Math.abs(dy - patch.dy) > 0.75)
    patch.consider(dx, dy);
}

function searchAround(patch, radius: number): void {
  const { dx, dy } = patch;
  for (let y = -radius; y <= radius; y++)
    for (let x = -radius; x <= radius; x++) patch.consider(dx + x, dy + y, 0.9);
}

function matchLevel(patch, size, guesses, coarser) {
  const cells = (side: number): number => Math.max(1, Math.ceil((side - PATCH_SIDE) / PATCH_STRIDE) + 1);
  const grid = { width: cells(size.width), height: cells(size.height) };
  const flow = {
    dx: createPlane(grid),
    dy: createPlane(grid),
    trust: createPlane(grid),
    cost: createPlane(grid),
  };
  flow.cost.data.fill(Infinity);
  const keep = (at: number): void => {
    flow.dx.data[at] = patch.dx;
    flow.dy.data[at] = patch.dy;
    flow.trust.data[at] = patch.trust;
    flow.cost.data[at] = patch.cost;
  };

  for (let row = 0, at = 0; row < grid.height; row++) {
    for (let column = 0; column < grid.width; column++, at++) {
      if (!patch.load(column * PATCH_STRIDE, row * PATCH_STRIDE)) continue;
      for (let corner = 0; coarser && corner < 4; corner++)
        tryEntry(patch, coarser, (column - (corner & 1)) >> 1, (row - (corner >> 1)) >> 1, 2);
      tryEntry(patch, flow, column - 1, row, 1);
      tryEntry(patch, flow, column, row - 1, 1);
      if (!coarser || patch.cost > POOR_MATCH) for (const { x, y } of guesses) patch.consider(x, y);
      if (!coarser) searchAround(patch, SEARCH_RADIUS);
      patch.refine(3);
      for (let ring = 0; ring < LOOK_AROUND.length && patch.cost > POOR_MATCH; ring++) {
        const { dx, dy } = patch;
        for (let way = 0; way < 8; way++)
          patch.consider(
            dx + NEIGHBOUR_X[way] * LOOK_AROUND[ring],
            dy + NEIGHBOUR_Y[way] * LOOK_AROUND[ring],
            JUMP_SHARE,
          );
        patch.refine(2);
      }
      keep(at);
    }
  }
  // Good matches spread up and to the left too.
  for (let at = grid.width * grid.height - 1; at >= 0; at--) {
    const column = at % grid.width;
    const row = (at - column) / grid.width;
    if (flow.cost.data[at] < POOR_MATCH / 4 || flow.cost.data[at] === Infinity) continue;
    patch.load(column * PATCH_STRIDE, row * PATCH_STRIDE);
    patch.consider(flow.dx.data[at], flow.dy.data[at]);
    tryEntry(patch, flow, column + 1, row, 1);
    tryEntry(patch, flow, column, row + 1, 1);
    patch.refine(2);
    keep(at);
  }
  return flow;
}

/** Coarse to fine, with each patch trying its neighbours' motions before it refines its own. */
export function matchPatches({ from, to, member, guesses = [] }) {
  const matchFrom = (level: number) =>
    matchLevel(
      new Patch(from[level], to[level], member?.[level]),
      from[level],
      [...guesses.map(({ x, y }) => ({ x: x / (1 << level), y: y / (1 << level) })), { x: 0, y: 0 }],
      level + 1 < from.length ? matchFrom(level + 1) : undefined,
    );
  return matchFrom(0);
}
