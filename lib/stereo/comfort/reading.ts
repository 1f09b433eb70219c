import { renderDepth } from '../../depth/depth-map';
import type { MonocularHints } from '../../depth/monocular/hints';
import { labelMap, shrunk, type Scene } from '../../depth/scene';
import { clamp } from '../../image/geometry';
import type { Plane } from '../../image/plane';

/** What comfort depends on in one frame's depth. It holds at any stereo settings. */
export interface DepthReading {
  readonly frame: number;
  /** Shares of the picture in even steps of depth, from far to near. */
  readonly histogram: readonly number[];
  readonly farthest: number;
  readonly nearest: number;
  /** Where viewers will look: the region that shows most, or else the middle of the picture. */
  readonly subject: number;
  /** The nearest that is cut by the left edge, and by the right. */
  readonly sides: readonly [number, number];
  /** The nearest in the lower middle of the picture. */
  readonly underSubtitles: number;
  readonly regions: readonly RegionReading[];
}

interface RegionReading {
  readonly label: number;
  readonly depth: number;
  /** The label of a nearer region that it is drawn over. */
  readonly covers?: number;
}

const BINS = 64;
const MOST_PIXELS = 320 * 240;
/** Shares of the picture that are too small to strain the eyes, and to count as covered. */
const SPECK = 0.002;
const LEAST_COVERED = 0.0005;
/** Shares of an edge. Near ground meets the sides of almost every picture and is seldom noticed, but a subject is. */
const LEAST_CUT_BACKGROUND = 0.2;
const LEAST_CUT_REGION = 0.03;
const CLEARLY_NEARER = 0.02;
/** Shares of the height and the width: room for three lines. */
const SUBTITLES = { top: 0.7, side: 0.07 };
/** In frames. Long footage is read more thinly, but a fit needs a reading every second or so. */
export const LEAST_SPACING = 4;
const MOST_SPACING = 24;
const USUAL_READINGS = 300;

/** Readings are taken this many frames apart, and on both sides of each cut. */
export function readingSpacing(frameCount: number): number {
  return clamp(Math.ceil(frameCount / USUAL_READINGS), LEAST_SPACING, MOST_SPACING);
}

export function histogramOf({ data }: Plane): number[] {
  const histogram = Array<number>(BINS).fill(0);
  // A prime step does not fall in with the rows.
  const step = data.length > MOST_PIXELS ? 37 : 1;
  for (let pixel = 0; pixel < data.length; pixel += step)
    histogram[clamp(Math.floor(data[pixel] * BINS), 0, BINS - 1)] += 1 / Math.ceil(data.length / step);
  return histogram;
}

/** The depth that so many of them are nearer than, or 0 if there are not that many. */
function nearerThan(depths: ArrayLike<number>, count: number): number {
  return (
    Float32Array.from(depths)
      .sort()
      .at(-1 - Math.floor(count)) ?? 0
  );
}

const medianOf = (depths: ArrayLike<number>): number => nearerThan(depths, (depths.length - 1) / 2);

function nearerCovered(scene: Scene, index: number, hints?: MonocularHints): number | undefined {
  const upTo = (end: number): Scene => ({ ...scene, regions: scene.regions.slice(0, end) });
  const { data: mask } = scene.regions[index].mask;
  const { data: labels } = labelMap(upTo(index));
  if (!labels.some((label, pixel) => label > 0 && mask[pixel] > 0)) return undefined;
  const [beneath, own] = [index, index + 1].map((end) => renderDepth(upTo(end), hints).data);
  const counts = new Uint32Array(256);
  labels.forEach(
    (label, pixel) => (counts[label] += label > 0 && beneath[pixel] > own[pixel] + CLEARLY_NEARER ? 1 : 0),
  );
  const most = Math.max(...counts);
  return most > LEAST_COVERED * labels.length ? counts.indexOf(most) : undefined;
}

export function readDepth(frame: number, whole: Scene, hints?: MonocularHints): DepthReading {
  const scene = shrunk(whole);
  const { width, height } = scene;
  const map = renderDepth(scene, hints);
  const { data: labels } = labelMap(scene);
  const { data } = map;
  const sorted = data.slice().sort();
  const specks = Math.floor(SPECK * data.length);

  function sideAt(x: number): number {
    const pixels = Array.from({ length: height }, (_, y) => y * width + x);
    const depthsOf = (some: number[]): number[] => some.map((pixel) => data[pixel]);
    return Math.max(
      nearerThan(depthsOf(pixels), LEAST_CUT_BACKGROUND * height),
      nearerThan(depthsOf(pixels.filter((pixel) => labels[pixel] > 0)), LEAST_CUT_REGION * height),
    );
  }

  const shown = scene.regions.map(({ label }) => data.filter((_, pixel) => labels[pixel] === label));
  const largest = shown.reduce((a, b) => (b.length > a.length ? b : a), new Float32Array(0));
  const isCentral = (pixel: number): boolean =>
    Math.abs((pixel % width) + 0.5 - width / 2) <= Math.max(1, width / 6) &&
    Math.abs(Math.floor(pixel / width) + 0.5 - height / 2) <= Math.max(1, height / 6);
  const margin = Math.floor(SUBTITLES.side * width);
  const low = data.filter(
    (_, pixel) =>
      pixel >= Math.floor(SUBTITLES.top * height) * width &&
      pixel % width >= margin &&
      pixel % width < width - margin,
  );
  return {
    frame,
    histogram: histogramOf(map),
    farthest: sorted[specks],
    nearest: sorted[data.length - 1 - specks],
    subject: medianOf(largest.length > specks ? largest : data.filter((_, pixel) => isCentral(pixel))),
    sides: [sideAt(0), sideAt(width - 1)],
    underSubtitles: nearerThan(low, SPECK * low.length),
    regions: scene.regions.flatMap(({ label }, index) =>
      shown[index].length > 0
        ? { label, depth: medianOf(shown[index]), covers: nearerCovered(scene, index, hints) }
        : [],
    ),
  };
}
