// Patch flow by inverse search (Kroeger, Timofte, Dai and Van Gool, 2016), for one level of a pyramid.
// It works in doubles, as the automatic depth of released streams rests on these very numbers.

const SIDE = 8;
const STRIDE = 4;
/** A padded plane has doubles, this many more on each side of a row, and one more row above and below. */
const PADDING = 10;

/** How much a change of overall brightness counts against a match, beside a change of pattern. */
const BRIGHTNESS_SHARE = 0.1;
/** Squared gradient, for values in 0..1, below which a patch counts as flat and hardly moves. */
const FLATNESS = 2e-5;
/** The cost of a patch that has wholly left the picture. */
const OUT_OF_SIGHT = 0.004;
const MIN_PIXELS = 5;
/** How far, in its own pixels, the coarsest level is searched everywhere. */
const SEARCH_RADIUS = 4;
/** A patch that still costs more than this looks around for a better match, as a swinging limb must. */
const POOR_MATCH = 0.0012;
/** A jump must cut the cost to this share, or flat and repeating areas would scatter. */
const JUMP_SHARE = 0.7;

/** Offsets in the patch's working memory of five squares of doubles. */
const VALUES = 0;
const TAKES_PART = 512;
const SLOPES_X = 1024;
const SLOPES_Y = 1536;
const DIFFERENCES = 2048;

/** A one in each byte, which repeats a row's bits for every row. */
const EVERY_ROW: u64 = u64.MAX_VALUE / 255;

// The level.
let from: usize = 0;
let to: usize = 0;
let member: usize = 0;
let width = 0;
let height = 0;
let rowBytes = 0;
// The patch. `pixelBits` has a byte for each row, with a bit for each pixel that takes part.
let patch: usize = 0;
let pixelBits: u64 = 0;
let left = 0;
let top = 0;
let xx: f64 = 0;
let xy: f64 = 0;
let yy: f64 = 0;
let trust: f64 = 0;
// Its best motion so far, that motion's mean squared error, and the Gauss-Newton step from there.
let bestX: f64 = 0;
let bestY: f64 = 0;
let bestCost: f64 = 0;
let stepX: f64 = 0;
let stepY: f64 = 0;

/** From floats. The border is repeated. */
export function padPlane(plane: usize, padded: usize, columns: i32, rows: i32): void {
  for (let y = -1; y <= rows; y++) {
    const source = plane + ((min(max(y, 0), rows - 1) * columns) << 2);
    const target = padded + (((y + 1) * (columns + 2 * PADDING) + PADDING) << 3);
    for (let x = 0; x < columns; x += 2)
      v128.store(target + (x << 3), f64x2.promote_low_f32x4(v128.load64_zero(source + (x << 2))));
    for (let x = 0; x < PADDING; x++) {
      store<f64>(target - 8 - (x << 3), load<f32>(source));
      store<f64>(target + ((columns + x) << 3), load<f32>(source + ((columns - 1) << 2)));
    }
  }
}

function pixelAt(padded: usize, x: i32, y: i32): usize {
  return padded + (y + 1) * rowBytes + ((x + PADDING) << 3);
}

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

function asSingles(pair: v128): v128 {
  return f64x2.promote_low_f32x4(f32x4.demote_f64x2_zero(pair));
}

/** All ones in the lanes of the two pixels from `column` on whose bits are set. */
function lanesOf(bits: i32, column: i32): v128 {
  const wanted = i32x4(1, 1, 2, 2);
  return i32x4.eq(v128.and(i32x4.splat(bits >> column), wanted), wanted);
}

/** False if too few of the square's pixels take part. */
function loadPatch(x: i32, y: i32): bool {
  const rows = min(SIDE, height - y);
  const half = f32x4.splat(0.5);
  pixelBits = 0;
  for (let row = 0; row < rows; row++) {
    let bits = (1 << min(SIDE, width - x)) - 1;
    if (member) {
      const at = member + (((y + row) * width + x) << 2);
      bits &=
        i32x4.bitmask(f32x4.gt(v128.load(at), half)) |
        (i32x4.bitmask(f32x4.gt(v128.load(at, 16), half)) << 4);
    }
    pixelBits |= u64(bits) << u64(row << 3);
  }
  const count = <f64>popcnt(pixelBits);
  if (count < MIN_PIXELS) return false;

  let sumX = f64x2.splat(0);
  let sumY = sumX;
  for (let row = 0; row < rows; row++) {
    const bits = <i32>(pixelBits >> u64(row << 3));
    for (let column = 0; column < SIDE; column += 2) {
      const at = pixelAt(from, x + column, y + row);
      const own = patch + (row << 6) + (column << 3);
      const lanes = lanesOf(bits, column);
      const slopeX = v128.and(
        lanes,
        f64x2.mul(f64x2.sub(v128.load(at + 8), v128.load(at - 8)), f64x2.splat(0.5)),
      );
      const slopeY = v128.and(
        lanes,
        f64x2.mul(f64x2.sub(v128.load(at + rowBytes), v128.load(at - rowBytes)), f64x2.splat(0.5)),
      );
      sumX = f64x2.add(sumX, slopeX);
      sumY = f64x2.add(sumY, slopeY);
      v128.store(own, v128.load(at), VALUES);
      v128.store(own, lanes, TAKES_PART);
      v128.store(own, asSingles(slopeX), SLOPES_X);
      v128.store(own, asSingles(slopeY), SLOPES_Y);
    }
  }
  const meanX = f64x2.splat(((1 - BRIGHTNESS_SHARE) * total(sumX)) / count);
  const meanY = f64x2.splat(((1 - BRIGHTNESS_SHARE) * total(sumY)) / count);
  let sumXX = f64x2.splat(0);
  let sumXY = sumXX;
  let sumYY = sumXX;
  for (let own = patch; own < patch + (rows << 6); own += 16) {
    const slopeX = v128.and(v128.load(own, TAKES_PART), f64x2.sub(v128.load(own, SLOPES_X), meanX));
    const slopeY = v128.and(v128.load(own, TAKES_PART), f64x2.sub(v128.load(own, SLOPES_Y), meanY));
    sumXX = f64x2.add(sumXX, f64x2.mul(slopeX, slopeX));
    sumXY = f64x2.add(sumXY, f64x2.mul(slopeX, slopeY));
    sumYY = f64x2.add(sumYY, f64x2.mul(slopeY, slopeY));
    v128.store(own, asSingles(slopeX), SLOPES_X);
    v128.store(own, asSingles(slopeY), SLOPES_Y);
  }
  const texture = total(sumXX) + total(sumYY);
  left = x;
  top = y;
  xx = total(sumXX) + FLATNESS * count;
  xy = total(sumXY);
  yy = total(sumYY) + FLATNESS * count;
  trust = texture / (texture + 8 * FLATNESS * count);
  bestCost = Infinity;
  return true;
}

function between(a: v128, b: v128, share: v128): v128 {
  return f64x2.add(a, f64x2.mul(f64x2.sub(b, a), share));
}

/** Takes this motion if it costs less than `share` of the best so far. Pixels that it takes off the picture do not count. */
function consider(dx: f64, dy: f64, share: f64): bool {
  const x = left + <i32>floor(dx);
  const y = top + <i32>floor(dy);
  const firstRow = max(0, -y);
  const endRow = min(min(SIDE, height - top), height - 1 - y);
  const firstColumn = max(0, -x);
  const endColumn = min(SIDE, width - 1 - x);
  let seen: f64 = 0;
  let mismatch: f64 = 0;
  const isInSight = firstRow < endRow && firstColumn < endColumn;
  if (isInSight) {
    const columnBits = (1 << endColumn) - (1 << firstColumn);
    const rowMask = (u64(-1) >> u64(64 - ((endRow - firstRow) << 3))) << u64(firstRow << 3);
    seen = <f64>popcnt(pixelBits & rowMask & (<u64>columnBits * EVERY_ROW));
    const partX = f64x2.splat(dx - floor(dx));
    const partY = f64x2.splat(dy - floor(dy));
    let sum = f64x2.splat(0);
    let squares = sum;
    for (let column = 0; column < SIDE; column += 2) {
      const lanes = lanesOf(columnBits, column);
      const end = patch + (endRow << 6);
      let at = pixelAt(to, x + column, y + firstRow);
      let upper = between(v128.load(at), v128.load(at, 8), partX);
      for (let own = patch + (firstRow << 6) + (column << 3); own < end; own += 64) {
        at += rowBytes;
        const lower = between(v128.load(at), v128.load(at, 8), partX);
        const counted = v128.and(lanes, v128.load(own, TAKES_PART));
        const difference = v128.and(counted, f64x2.sub(between(upper, lower, partY), v128.load(own, VALUES)));
        v128.store(own, difference, DIFFERENCES);
        sum = f64x2.add(sum, difference);
        squares = f64x2.add(squares, f64x2.mul(difference, difference));
        upper = lower;
      }
    }
    if (seen > 0)
      mismatch = (total(squares) - ((1 - BRIGHTNESS_SHARE) * total(sum) * total(sum)) / seen) / seen;
  }
  const lost = 1 - seen / <f64>popcnt(pixelBits);
  const cost = mismatch + lost * lost * OUT_OF_SIGHT;
  if (cost >= bestCost * share) return false;

  let pullsX = f64x2.splat(0);
  let pullsY = pullsX;
  for (let own = patch + (firstRow << 6); isInSight && own < patch + (endRow << 6); own += 16) {
    pullsX = f64x2.add(pullsX, f64x2.mul(v128.load(own, DIFFERENCES), v128.load(own, SLOPES_X)));
    pullsY = f64x2.add(pullsY, f64x2.mul(v128.load(own, DIFFERENCES), v128.load(own, SLOPES_Y)));
  }
  const determinant = xx * yy - xy * xy;
  stepX = (xy * total(pullsY) - yy * total(pullsX)) / determinant;
  stepY = (xy * total(pullsX) - xx * total(pullsY)) / determinant;
  bestX = dx;
  bestY = dy;
  bestCost = cost;
  return true;
}

/** Slides downhill from the best motion so far. */
function refine(rounds: i32): void {
  for (let round = 0; round < rounds; round++) {
    const length = abs(stepX) + abs(stepY);
    const scale = length > 2 ? 2 / length : 1;
    if (length < 0.04 || !consider(bestX + stepX * scale, bestY + stepY * scale, 1)) return;
  }
}

/** A flow has four floats for each patch: dx, dy, trust and cost. */
function tryEntry(flow: usize, columns: i32, rows: i32, column: i32, row: i32, scale: f64): void {
  if (column < 0 || row < 0 || column >= columns || row >= rows) return;
  const entry = flow + ((row * columns + column) << 4);
  if (load<f32>(entry, 12) === Infinity) return;
  const dx = <f64>load<f32>(entry) * scale;
  const dy = <f64>load<f32>(entry, 4) * scale;
  if (bestCost === Infinity || abs(dx - bestX) + abs(dy - bestY) > 0.75) consider(dx, dy, 1);
}

function keep(entry: usize): void {
  store<f32>(entry, <f32>bestX);
  store<f32>(entry, <f32>bestY, 4);
  store<f32>(entry, <f32>trust, 8);
  store<f32>(entry, <f32>bestCost, 12);
}

function searchAround(): void {
  const dx = bestX;
  const dy = bestY;
  for (let y = -SEARCH_RADIUS; y <= SEARCH_RADIUS; y++)
    for (let x = -SEARCH_RADIUS; x <= SEARCH_RADIUS; x++) consider(dx + x, dy + y, 0.9);
}

/** The eight neighbours' ways, clockwise from east. */
function lookAround(distance: i32): void {
  const dx = bestX;
  const dy = bestY;
  for (let way = 0; way < 8; way++) {
    const across = way === 2 || way === 6 ? 0 : way > 2 && way < 6 ? -1 : 1;
    const down = (way & 3) === 0 ? 0 : way < 4 ? 1 : -1;
    consider(dx + across * distance, dy + down * distance, JUMP_SHARE);
  }
  refine(2);
}

/** Two padded planes of one size. Unless `members` is 0, only pixels where its floats are over a half take part. `work` has 2,560 bytes. */
export function setFlowLevel(
  source: usize,
  target: usize,
  members: usize,
  columns: i32,
  rows: i32,
  work: usize,
): void {
  from = source;
  to = target;
  member = members;
  width = columns;
  height = rows;
  rowBytes = (columns + 2 * PADDING) << 3;
  patch = work;
}

/** Each patch tries the coarser level's motions, if there is one, and its neighbours', before it refines its own. `guesses` are pairs of doubles. */
export function matchLevel(
  flow: usize,
  columns: i32,
  rows: i32,
  coarser: usize,
  coarserColumns: i32,
  coarserRows: i32,
  guesses: usize,
  guessCount: i32,
): void {
  for (let row = 0, entry = flow; row < rows; row++) {
    for (let column = 0; column < columns; column++, entry += 16) {
      v128.store(entry, f32x4(0, 0, 0, Infinity));
      if (!loadPatch(column * STRIDE, row * STRIDE)) continue;
      for (let corner = 0; coarser && corner < 4; corner++)
        tryEntry(
          coarser,
          coarserColumns,
          coarserRows,
          (column - (corner & 1)) >> 1,
          (row - (corner >> 1)) >> 1,
          2,
        );
      tryEntry(flow, columns, rows, column - 1, row, 1);
      tryEntry(flow, columns, rows, column, row - 1, 1);
      if (!coarser || bestCost > POOR_MATCH) {
        for (let guess = guesses; guess < guesses + (guessCount << 4); guess += 16)
          consider(load<f64>(guess), load<f64>(guess, 8), 1);
      }
      if (!coarser) searchAround();
      refine(3);
      if (bestCost > POOR_MATCH) lookAround(5);
      if (bestCost > POOR_MATCH) lookAround(2);
      keep(entry);
    }
  }
  // Good matches spread up and to the left too.
  for (let at = columns * rows - 1; at >= 0; at--) {
    const entry = flow + (at << 4);
    const cost = <f64>load<f32>(entry, 12);
    if (cost < POOR_MATCH / 4 || cost === Infinity) continue;
    const column = at % columns;
    const row = at / columns;
    loadPatch(column * STRIDE, row * STRIDE);
    consider(load<f32>(entry), load<f32>(entry, 4), 1);
    tryEntry(flow, columns, rows, column + 1, row, 1);
    tryEntry(flow, columns, rows, column, row + 1, 1);
    refine(2);
    keep(entry);
  }
}
