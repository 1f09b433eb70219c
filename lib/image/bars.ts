import { isSameSize, type Box, type Size } from './geometry';
import type { Picture } from './picture';

/** Compression leaves black no brighter than this. */
const BLACK = 14;
/** The shares of a line that are lit: where the picture begins, which a subtitle in a bar stays under; and at most, in the bar beside it. */
const PICTURE_SHARE = 0.4;
const BAR_SHARE = 0.02;
/** A bright edge rings into its bar when compressed, and lights this share of what it lights itself. */
const RINGING = 0.25;
/** In lines: how soft a bar's edge may be, and how thin a bar. */
const SOFTNESS = 3;
const THINNEST = 4;

/** The shapes of pictures, from a phone held upright to the widest film. */
const NARROWEST = 0.44;
const WIDEST = 3;

/** For each frame, the lit share of each line from one side inwards. */
type Profiles = readonly Float32Array[];

/** A bar ends in a straight edge that stays put. The rim of a dark scene has none. */
function barIn(profiles: Profiles): number {
  const edges = profiles
    .map((shares) => shares.findIndex((share) => share > PICTURE_SHARE))
    .filter((line) => line >= 0);
  const edge = Math.min(...edges);
  const isDarkBeside = (shares: Float32Array): boolean =>
    shares[edge - SOFTNESS] <= BAR_SHARE + RINGING * shares[edge];
  return edge >= THINNEST && profiles.every(isDarkBeside) ? edge : 0;
}

/** Bars come in pairs of about one size, and without them a picture reaches both sides. Undefined if neither holds. */
function barsIn(profiles: Profiles): [number, number] | undefined {
  const first = barIn(profiles);
  const second = barIn(profiles.map((shares) => shares.toReversed()));
  if (Math.min(first, second) > 0.7 * Math.max(first, second)) return [first, second];
  const isLitAt = (end: number): boolean => profiles.some((shares) => (shares.at(end) as number) > BAR_SHARE);
  return isLitAt(0) && isLitAt(-1) ? [0, 0] : undefined;
}

/** Finds a letterbox or a pillarbox. */
export class BarFinder {
  private readonly rows: Float32Array[] = [];
  private readonly columns: Float32Array[] = [];

  constructor(private readonly size: Size) {}

  add({ width, height, data }: Picture): void {
    const rows = new Float32Array(height);
    const columns = new Float32Array(width);
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++, at += 4) {
        if (data[at] <= BLACK && data[at + 1] <= BLACK && data[at + 2] <= BLACK) continue;
        rows[y]++;
        columns[x]++;
      }
    }
    this.rows.push(rows.map((lit) => lit / width));
    this.columns.push(columns.map((lit) => lit / height));
  }

  /** False once more frames can change nothing. */
  mayHaveBars(): boolean {
    return [this.rows, this.columns].some((profiles) =>
      profiles.every((shares) => Math.max(shares[0], shares[shares.length - 1]) <= PICTURE_SHARE),
    );
  }

  activeArea(): Box | undefined {
    const across = barsIn(this.rows);
    const along = barsIn(this.columns);
    if (!across || !along) return undefined;
    const [top, bottom] = across;
    const [left, right] = along;
    const area = {
      left,
      top,
      width: this.size.width - left - right,
      height: this.size.height - top - bottom,
    };
    const aspect = area.width / area.height;
    const share = (area.width * area.height) / (this.size.width * this.size.height);
    // Anything else is a card or a title on black.
    const isPicture = aspect >= NARROWEST && aspect <= WIDEST && (top === 0 || left === 0 || share >= 0.5);
    return isPicture && !isSameSize(area, this.size) ? area : undefined;
  }
}
