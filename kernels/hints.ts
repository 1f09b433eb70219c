// The inner loops of lib/depth/monocular. Released streams' automatic depth rests on their exact results.

function greenAt(row: usize, offset: i32): i32 {
  return <i32>load<u8>(row + offset, 1);
}

/**
 * Adds three samples of a row of RGBA to each cell's sums: of red, green, blue and the darkest of them, and of the squared
 * changes of green over a fine and a coarse step. The other two rows lie those steps further down. A cell has 8 words.
 */
export function addThumbnailRow(
  row: usize,
  fineRow: usize,
  coarseRow: usize,
  width: i32,
  fine: i32,
  coarse: i32,
  columns: usize,
  cells: usize,
  cellCount: i32,
): void {
  for (let cell = cells; cell < cells + (cellCount << 5); cell += 32) {
    let sums = v128.load(cell);
    let darkest = 0;
    let fineSum = 0;
    let coarseSum = 0;
    for (const end = columns + 12; columns < end; columns += 4) {
      const x = load<i32>(columns);
      const at = x << 2;
      const across = x + coarse < width ? 4 : 0;
      const green = greenAt(row, at);
      const fineX = greenAt(row, at + across * fine) - green;
      const fineY = greenAt(fineRow, at) - green;
      const coarseX = greenAt(row, at + across * coarse) - green;
      const coarseY = greenAt(coarseRow, at) - green;
      sums = i32x4.add(sums, i32x4.extend_low_i16x8_u(v128.load8x8_u(row + at)));
      darkest += min(min(<i32>load<u8>(row + at), green), <i32>load<u8>(row + at, 2));
      fineSum += fineX * fineX + fineY * fineY;
      coarseSum += coarseX * coarseX + coarseY * coarseY;
    }
    v128.store(cell, sums);
    store<i32>(cell, load<i32>(cell, 16) + darkest, 16);
    store<i32>(cell, load<i32>(cell, 20) + fineSum, 20);
    store<i32>(cell, load<i32>(cell, 24) + coarseSum, 24);
  }
}
