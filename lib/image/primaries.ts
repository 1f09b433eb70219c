/** The chromaticities x and y of red, green, blue and white, in that order. */
export type Primaries = readonly number[];

/** 3x3, row by row. */
type Matrix = readonly number[];

const REC_709: Primaries = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329];
/** From XYZ to the cone responses in which one white is adapted to another (Lam 1985). */
const BRADFORD: Matrix = [0.8951, 0.2664, -0.1614, -0.7502, 1.7135, 0.0367, 0.0389, -0.0685, 1.0296];

const apply = (matrix: Matrix, [x, y, z]: readonly number[]): number[] =>
  [0, 3, 6].map((row) => matrix[row] * x + matrix[row + 1] * y + matrix[row + 2] * z);

const diagonal = ([x, y, z]: readonly number[]): Matrix => [x, 0, 0, 0, y, 0, 0, 0, z];

function product(...matrices: Matrix[]): Matrix {
  return matrices.reduce((a, b) =>
    a.map(
      (_, at) =>
        apply(
          a,
          [0, 3, 6].map((row) => b[row + (at % 3)]),
        )[Math.floor(at / 3)],
    ),
  );
}

function inverse(matrix: Matrix): Matrix {
  const at = (row: number, column: number): number => matrix[3 * (row % 3) + (column % 3)];
  const cofactor = (row: number, column: number): number =>
    at(row + 1, column + 1) * at(row + 2, column + 2) - at(row + 1, column + 2) * at(row + 2, column + 1);
  const determinant = [0, 1, 2].reduce((sum, column) => sum + at(0, column) * cofactor(0, column), 0);
  return matrix.map((_, index) => cofactor(index % 3, Math.floor(index / 3)) / determinant);
}

const whiteOf = ([, , , , , , x, y]: Primaries): number[] => [x / y, 1, (1 - x - y) / y];

/** SMPTE RP 177. */
function toXyz(primaries: Primaries): Matrix {
  const [xs, ys] = [0, 1].map((axis) => [0, 2, 4].map((colour) => primaries[colour + axis]));
  const unscaled = [...xs, ...ys, ...xs.map((x, colour) => 1 - x - ys[colour])];
  return product(unscaled, diagonal(apply(inverse(unscaled), whiteOf(primaries))));
}

/** For linear light. White stays white. */
export function toRec709(primaries: Primaries): Matrix {
  const from = apply(BRADFORD, whiteOf(primaries));
  const gains = apply(BRADFORD, whiteOf(REC_709)).map((response, cone) => response / from[cone]);
  return product(inverse(toXyz(REC_709)), inverse(BRADFORD), diagonal(gains), BRADFORD, toXyz(primaries));
}
