import { clamp } from '../image/geometry';
import { wordsOf, type Picture } from '../image/picture';

/**
 * Gradient, in grey levels a pixel, that counts as half strength. The paper divides by the picture's
 * largest gradient, which lets one bright highlight flatten every other edge.
 */
const HALF_STRENGTH = 12;
/** Zero-crossings on gradients weaker than this are noise. */
const MIN_CROSSING_STRENGTH = 0.15;
/** A subject cut off by the frame has its outline there, so the border is a fair edge. */
const BORDER_STRENGTH = 0.5;
/** How far from an edge, in pixels, the colours on its two sides are read. */
const SIDE_DISTANCE = 2.5;

const TILE_BITS = 5;
const TILE = 1 << TILE_BITS;
/** A tile's features need this many pixels around it: one for the blur and two for the Laplacians. */
const APRON = 3;
const SPAN = TILE + 2 * APRON;

function laplacian(values: Int16Array, at: number): number {
  return values[at - 1] + values[at + 1] + values[at - SPAN] + values[at + SPAN] - 4 * values[at];
}

function isNearestToCrossing(values: Int16Array, at: number, step: number): boolean {
  const here = laplacian(values, at);
  const before = laplacian(values, at - step);
  const after = laplacian(values, at + step);
  return (
    (here * before <= 0 && Math.abs(here) <= Math.abs(before)) ||
    (here * after <= 0 && Math.abs(here) <= Math.abs(after))
  );
}

/**
 * The image features behind Zhang's Eq. 10, after Mortensen and Barrett (1995). They are measured a tile at
 * a time as the wire gets there, so the first wire does not wait for the whole picture.
 */
export class EdgeFeatures {
  readonly width: number;
  readonly height: number;
  /** 1 on the pixel nearest to a zero-crossing of the Laplacian: 1 - f_Z. */
  readonly onCrossing: Uint8Array;
  /** Gradient magnitude from 0 to 255: 1 - f_G. */
  readonly strength: Uint8Array;
  /** The unit vector along the edge, scaled by 127. */
  readonly alongX: Int8Array;
  readonly alongY: Int8Array;

  private readonly words: Int32Array;
  private readonly tilesAcross: number;
  private readonly isMeasured: Uint8Array;
  /** One tile with its apron: a channel's rows blurred, and each channel under a 3x3 binomial blur, times 16. */
  private readonly rows = new Int16Array(SPAN * SPAN);
  private readonly channels = [0, 1, 2].map(() => new Int16Array(SPAN * SPAN));

  /** The picture must stay as it is while these are in use. */
  constructor(private readonly picture: Picture) {
    const { width, height } = picture;
    this.width = width;
    this.height = height;
    this.words = wordsOf(picture);
    this.onCrossing = new Uint8Array(width * height);
    this.strength = new Uint8Array(width * height);
    this.alongX = new Int8Array(width * height);
    this.alongY = new Int8Array(width * height);
    this.tilesAcross = Math.ceil(width / TILE);
    this.isMeasured = new Uint8Array(this.tilesAcross * Math.ceil(height / TILE));
  }

  /** A pixel's index in the arrays, once they hold its features. */
  at(x: number, y: number): number {
    const tile = (y >> TILE_BITS) * this.tilesAcross + (x >> TILE_BITS);
    if (this.isMeasured[tile] === 0) {
      this.isMeasured[tile] = 1;
      this.measureTile(x & -TILE, y & -TILE);
    }
    return y * this.width + x;
  }

  /** The colour, as a word, to the right of a measured pixel's edge when `side` is 1, or to its left when -1. */
  colourBeside(x: number, y: number, side: number): number {
    const pixel = y * this.width + x;
    const reach = (side * SIDE_DISTANCE) / 127;
    const column = clamp(Math.round(x - this.alongY[pixel] * reach), 0, this.width - 1);
    return this.words[
      clamp(Math.round(y + this.alongX[pixel] * reach), 0, this.height - 1) * this.width + column
    ];
  }

  private blurTile(left: number, top: number): void {
    const { width, height, data } = this.picture;
    const { rows } = this;
    this.channels.forEach((smooth, channel) => {
      for (let y = 0, at = 0; y < SPAN; y++) {
        const row = clamp(top + y - APRON, 0, height - 1) * width;
        for (let x = 0; x < SPAN; x++)
          smooth[at++] = data[(row + clamp(left + x - APRON, 0, width - 1)) * 4 + channel];
      }
      for (let at = 1; at < rows.length - 1; at++)
        rows[at] = smooth[at - 1] + 2 * smooth[at] + smooth[at + 1];
      for (let at = SPAN; at < rows.length - SPAN; at++)
        smooth[at] = rows[at - SPAN] + 2 * rows[at] + rows[at + SPAN];
    });
  }

  private measureTile(left: number, top: number): void {
    const { width, height, channels } = this;
    this.blurTile(left, top);
    for (let y = top; y < Math.min(top + TILE, height); y++) {
      for (let x = left; x < Math.min(left + TILE, width); x++) {
        const pixel = y * width + x;
        if (x === 0 || y === 0 || x === width - 1 || y === height - 1) {
          this.strength[pixel] = 255 * BORDER_STRENGTH;
          this.onCrossing[pixel] = 1;
          continue;
        }
        // The channel that changes most speaks for the pixel, so edges of equal brightness are found too.
        const at = (y - top + APRON) * SPAN + x - left + APRON;
        let values = channels[0];
        let steepest = -1;
        for (let channel = 0; channel < 3; channel++) {
          const candidate = channels[channel];
          const across = candidate[at + 1] - candidate[at - 1];
          const down = candidate[at + SPAN] - candidate[at - SPAN];
          if (across * across + down * down <= steepest) continue;
          steepest = across * across + down * down;
          values = candidate;
        }
        const dx = values[at + 1] - values[at - 1];
        const dy = values[at + SPAN] - values[at - SPAN];
        const magnitude = Math.sqrt(steepest);
        const strength = magnitude / (magnitude + 32 * HALF_STRENGTH);
        this.strength[pixel] = 255 * strength;
        this.alongX[pixel] = (127 * dy) / (magnitude || 1);
        this.alongY[pixel] = (-127 * dx) / (magnitude || 1);
        this.onCrossing[pixel] =
          strength > MIN_CROSSING_STRENGTH &&
          isNearestToCrossing(values, at, Math.abs(dx) > Math.abs(dy) ? 1 : SPAN)
            ? 1
            : 0;
      }
    }
  }
}
