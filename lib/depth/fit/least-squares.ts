/** Sums the normal equations of a linear fit, a sample at a time. */
export class LeastSquares {
  /** Each row ends in its right-hand side. */
  private readonly rows: Float64Array[];

  constructor(unknowns: number) {
    this.rows = Array.from({ length: unknowns }, () => new Float64Array(unknowns + 1));
  }

  /** The sum of these unknowns, each times its factor, should come to `target`. */
  add(terms: readonly (readonly [unknown: number, factor: number])[], target: number): void {
    for (const [row, factor] of terms) {
      for (const [column, other] of terms) this.rows[row][column] += factor * other;
      this.rows[row][this.rows.length] += factor * target;
    }
  }

  /** The matrix is positive definite, so elimination needs no pivots. An unknown that nothing bears on is 0. */
  solve(): number[] {
    const rows = this.rows.map((row, at) => row.map((value, column) => value + (column === at ? 1e-7 : 0)));
    rows.forEach((pivot, at) => {
      for (const row of rows.filter((other) => other !== pivot)) {
        const factor = row[at] / pivot[at];
        pivot.forEach((value, column) => (row[column] -= factor * value));
      }
    });
    return rows.map((row, at) => row[rows.length] / row[at]);
  }
}
