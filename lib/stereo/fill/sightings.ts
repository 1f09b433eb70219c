import type { FramePool } from '../../image/frame-pool';
import { scaleOf, type OtherFrame } from '../view';
import type { BandMatch } from './band-matcher';

// A quad is four pixels along a row, in words. It starts with the first one's x and y, its x in its own frame, where it
// is hidden, and its depth. Then come four each of: weights, confidences, and sums of Cb, Y and Cr. Once the sums are settled, colours take the first's place.
const QUAD_WORDS = 24;
const WEIGHTS = 4;
const CONFIDENCES = 8;
const COLOURS = 12;

/** Unseen pixels along a row, of one surface. */
export interface HiddenRun {
  readonly y: number;
  readonly start: number;
  readonly end: number;
  /** How far the surface has moved from where it lies in its own frame. */
  readonly shift: number;
  readonly depth: number;
}

/** Frames count for less the further off in time they are. */
const weightOf = ({ offset }: OtherFrame, confidence: number): number => confidence / (4 + offset * offset);

/** What other frames have shown of one view's unseen pixels, band by band. kernels/sightings.ts does the work. */
export class Sightings {
  /** In quads. */
  private bandStart = 0;
  private end = 0;

  /** `address` is of a block of `bytesFor` all its runs. */
  constructor(
    private readonly pool: FramePool,
    private readonly address: number,
    private readonly byteLength: number,
  ) {
    this.quads().words.fill(0);
  }

  static bytesFor(runs: readonly HiddenRun[]): number {
    return 4 * QUAD_WORDS * runs.reduce((sum, { start, end }) => sum + Math.ceil((end - start) / 4), 0);
  }

  /** The calls that follow are about these pixels. */
  beginBand(runs: readonly HiddenRun[]): void {
    const { words, floats } = this.quads();
    this.bandStart = this.end;
    for (const { y, start, end, shift, depth } of runs) {
      for (let x = start; x < end; x += 4) {
        const quad = QUAD_WORDS * this.end++;
        words[quad] = x;
        words[quad + 1] = y;
        floats[quad + 2] = x - shift;
        floats[quad + 3] = depth;
        // Lanes past the end of the run are sure already, so nothing is added to them.
        for (let lane = end - x; lane < 4; lane++)
          floats[quad + WEIGHTS + lane] = floats[quad + CONFIDENCES + lane] = Infinity;
      }
    }
  }

  /** Whether this frame could still add something. */
  isOpenTo(other: OtherFrame): boolean {
    return Boolean(
      this.pool.kernels.isAnyOpen(
        this.bandAddress(),
        this.end - this.bandStart,
        weightOf(other, other.weight),
      ),
    );
  }

  add(other: OtherFrame, match: BandMatch, tear: number): void {
    const { colours, depth } = other;
    this.pool.kernels.addSightings(
      this.bandAddress(),
      this.end - this.bandStart,
      colours.address,
      depth.address,
      depth.width,
      depth.height,
      scaleOf(depth.width),
      match.x,
      match.y,
      match.depth + tear,
      4 * match.brightness,
      weightOf(other, other.weight),
      weightOf(other, match.confidence),
      match.confidence,
    );
  }

  /** After the last band. */
  settle(): void {
    this.pool.kernels.settleSightings(this.address, this.end);
  }

  /** Each pixel that any frame showed, with from 0 to 1 how sure its colour is. */
  forEach(
    width: number,
    visit: (pixel: number, colour: number, confidence: number, depth: number) => void,
  ): void {
    const { words, floats } = this.quads();
    for (let quad = 0; quad < QUAD_WORDS * this.end; quad += QUAD_WORDS) {
      const first = words[quad + 1] * width + words[quad];
      for (let lane = 0; lane < 4; lane++) {
        const confidence = floats[quad + CONFIDENCES + lane];
        if (confidence > 0 && confidence < Infinity)
          visit(first + lane, words[quad + COLOURS + lane], Math.min(1, confidence), floats[quad + 3]);
      }
    }
  }

  private quads(): { words: Int32Array; floats: Float32Array } {
    const { pool, address, byteLength } = this;
    return {
      words: new Int32Array(pool.buffer, address, byteLength / 4),
      floats: new Float32Array(pool.buffer, address, byteLength / 4),
    };
  }

  private bandAddress(): number {
    return this.address + 4 * QUAD_WORDS * this.bandStart;
  }
}
