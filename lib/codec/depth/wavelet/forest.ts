import type { Box, Size } from '../../../image/geometry';
import { boxesOf, type Regions } from '../regions';
import { analyse, moveLoneSamples, synthesize, type LiftingLine } from './lifting';

/** One octave of one object. Its sides are even, and its four bands are interleaved. */
interface Octave extends Size {
  /** Where there are samples: as they come in, after the rows, and after the columns. */
  readonly masks: readonly [Uint8Array, Uint8Array, Uint8Array];
  /** Place -> its node. Before the nodes are numbered, -1 marks those with no coefficient in or under them. */
  readonly nodes: Int32Array;
}

const rowOf = ({ width }: Size, y: number): LiftingLine => ({ first: y * width, step: 1, length: width });
const columnOf = ({ width, height }: Size, x: number): LiftingLine => ({
  first: x,
  step: width,
  length: height,
});
const evenly = (length: number): number => length + (length & 1);

function octaveOf(size: Size, isInside: (x: number, y: number) => boolean): Octave {
  const width = evenly(size.width);
  const height = evenly(size.height);
  const given = new Uint8Array(width * height);
  for (let y = 0; y < size.height; y++)
    for (let x = 0; x < size.width; x++) if (isInside(x, y)) given[y * width + x] = 1;
  const afterRows = given.slice();
  for (let y = 0; y < height; y++) moveLoneSamples(given, rowOf({ width, height }, y), afterRows);
  const afterColumns = afterRows.slice();
  for (let x = 0; x < width; x++) moveLoneSamples(afterRows, columnOf({ width, height }, x), afterColumns);
  return {
    width,
    height,
    masks: [given, afterRows, afterColumns],
    nodes: new Int32Array(given.length).fill(-1),
  };
}

/** The places, in the next finer octave, of the four children of a high-pass coefficient. */
function forEachChild(octave: Octave, place: number, finer: Octave, visit: (child: number) => void): void {
  const x = place % octave.width;
  const y = Math.floor(place / octave.width);
  for (let child = 0; child < 4; child++) {
    const childX = 2 * ((x & ~1) + (child & 1)) + (x & 1);
    const childY = 2 * ((y & ~1) + (child >> 1)) + (y & 1);
    if (childX < finer.width && childY < finer.height) visit(childY * finer.width + childX);
  }
}

/** Every object's wavelet coefficients, as SPIHT's trees without the branches that lie outside the object. */
export class Forest {
  readonly roots: number[] = [];
  /** Node -> its children, which are numbered in a row. */
  readonly firstChildren: number[] = [];
  readonly childCounts: number[] = [];
  /** Node -> whether it is a coefficient, and not only the way to some. */
  readonly isInside: boolean[] = [];
  private readonly objects: { box: Box; octaves: Octave[] }[];

  constructor(
    private readonly regions: Regions,
    private readonly size: Size,
  ) {
    this.objects = boxesOf(regions, size).map((box, object) => {
      const octaves = [
        octaveOf(box, (x, y) => regions.labels[(box.top + y) * size.width + box.left + x] === object),
      ];
      for (let last = octaves[0]; last.width > 2 || last.height > 2; octaves.push(last)) {
        const { width, height, masks } = last;
        last = octaveOf(
          { width: width / 2, height: height / 2 },
          (x, y) => masks[2][2 * (y * width + x)] === 1,
        );
      }
      this.plant(octaves);
      return { box, octaves };
    });
  }

  /** Node -> its coefficient. */
  analyse(pixels: Float64Array): Float64Array {
    const coefficients = new Float64Array(this.isInside.length);
    for (const { box, octaves } of this.objects) {
      let sampleAt = (x: number, y: number): number => pixels[(box.top + y) * this.size.width + box.left + x];
      for (const octave of octaves) {
        const { width, height, masks, nodes } = octave;
        const values = new Float64Array(width * height);
        for (let y = 0; y < height; y++) {
          for (let x = 0; x < width; x++) if (masks[0][y * width + x]) values[y * width + x] = sampleAt(x, y);
          analyse(values, masks[0], rowOf(octave, y));
        }
        for (let x = 0; x < width; x++) analyse(values, masks[1], columnOf(octave, x));
        for (let place = 0; place < nodes.length; place++)
          if (nodes[place] >= 0 && masks[2][place]) coefficients[nodes[place]] = values[place];
        sampleAt = (x, y) => values[2 * (y * width + x)];
      }
    }
    return coefficients;
  }

  synthesize(coefficients: Float64Array): Float64Array {
    const pixels = new Float64Array(this.regions.labels.length);
    for (const { box, octaves } of this.objects) {
      let low: { values: Float64Array; width: number } | undefined;
      for (const octave of [...octaves].reverse()) {
        const { width, height, masks, nodes } = octave;
        const values = new Float64Array(width * height);
        for (let place = 0; place < nodes.length; place++)
          if (nodes[place] >= 0) values[place] = coefficients[nodes[place]];
        for (let y = 0; low && y < height / 2; y++)
          for (let x = 0; x < width / 2; x++) values[2 * (y * width + x)] = low.values[y * low.width + x];
        for (let x = 0; x < width; x++) synthesize(values, masks[1], columnOf(octave, x));
        for (let y = 0; y < height; y++) synthesize(values, masks[0], rowOf(octave, y));
        low = { values, width };
      }
      const { width, masks } = octaves[0];
      for (let y = 0; low && y < box.height; y++) {
        for (let x = 0; x < box.width; x++)
          if (masks[0][y * width + x])
            pixels[(box.top + y) * this.size.width + box.left + x] = low.values[y * width + x];
      }
    }
    return pixels;
  }

  /** Numbers an object's nodes breadth first, from its one lowest coefficient. */
  private plant(octaves: readonly Octave[]): void {
    octaves.forEach((octave, level) => {
      const { width, masks, nodes } = octave;
      for (let place = 0; place < nodes.length; place++) {
        if (((place | ((place / width) | 0)) & 1) === 0) continue;
        if (masks[2][place]) nodes[place] = 0;
        else if (level > 0)
          forEachChild(
            octave,
            place,
            octaves[level - 1],
            (child) => octaves[level - 1].nodes[child] === 0 && (nodes[place] = 0),
          );
      }
    });
    const add = ({ nodes, masks }: Octave, place: number, row: number[]): void => {
      if (nodes[place] < 0) return;
      nodes[place] = this.isInside.push(masks[2][place] === 1) - 1;
      row.push(place);
    };
    const adopt = (addChildren: () => void): void => {
      const first = this.isInside.length;
      addChildren();
      this.firstChildren.push(first);
      this.childCounts.push(this.isInside.length - first);
    };
    const top = octaves[octaves.length - 1];
    let row: number[] = [];
    this.roots.push((top.nodes[0] = this.isInside.push(true) - 1));
    adopt(() => [1, 2, 3].forEach((place) => add(top, place, row)));
    for (let level = octaves.length - 1; level >= 0; level--) {
      const finer: Octave | undefined = octaves[level - 1];
      const next: number[] = [];
      for (const place of row)
        adopt(() => finer && forEachChild(octaves[level], place, finer, (child) => add(finer, child, next)));
      row = next;
    }
  }
}
