// Signs that depth files are being read wrongly, or are not for this footage.
import { depthOfValues, mapIndexAt, rangeAt, type ValueReading } from '../../depth/reading';
import { describeSize, type Size } from '../../image/geometry';
import { mapsAt, type DepthFootage, type DepthFrame } from '../../media/node/depth-footage';
import { spreadOver } from './depth-levels';

const JUDGED_FRAMES = 5;
const GRID = 24;
/** Real scenes score from about 0.2 to 1, and close-ups and views from above near 0. */
const DOUBTFUL_SCORE = -0.25;
const SURE_SCORE = -0.5;
/** Networks round their sides to multiples of 14 or 32. */
const MOST_STRETCH = 1.12;

/** From -1 to 1: how much more often the lower of two places, or the more central, is the nearer. The ground and the subject make it so. */
function layoutScore({ width, height, data }: DepthFrame, depthOf: (value: number) => number): number {
  const depthAt = (column: number, row: number): number =>
    depthOf(
      data[Math.floor(((row + 0.5) * height) / GRID) * width + Math.floor(((column + 0.5) * width) / GRID)],
    );
  const third = GRID / 3;
  let lower = 0;
  let central = 0;
  for (let across = 0; across < GRID; across++) {
    for (let along = 0; along < third; along++) {
      lower += Math.sign(depthAt(across, GRID - 1 - along) - depthAt(across, along));
      const rim = along < third / 2 ? along : GRID - third + along;
      central += Math.sign(depthAt(third + along, across) - depthAt(rim, across));
    }
  }
  return (2 * lower + central) / (3 * GRID * third);
}

/** Whether the far end of the maps lies where pictures have their near end. */
export async function looksInverted(
  depth: DepthFootage,
  reading: ValueReading,
  frameCount: number,
  mustBeSure = false,
): Promise<boolean> {
  const frames = new Map(
    spreadOver(0, frameCount - 1, JUDGED_FRAMES).map((frame) => [mapIndexAt(reading.timing, frame), frame]),
  );
  const judged = [...frames.values()];
  let sum = 0;
  let at = 0;
  for await (const map of mapsAt(depth, [...frames.keys()]))
    sum += layoutScore(map, depthOfValues(reading, rangeAt(reading, judged[at++])));
  return sum / judged.length < (mustBeSure ? SURE_SCORE : DOUBTFUL_SCORE);
}

export function shapeDoubt(
  name: string,
  map: Size,
  footage: { name: string; size: Size },
): string | undefined {
  const isAlike = (aspect: number): boolean =>
    Math.abs(Math.log((aspect * footage.size.height) / footage.size.width)) < Math.log(MOST_STRETCH);
  if (isAlike(map.width / map.height)) return undefined;
  const advice = isAlike(map.height / map.width)
    ? 'It seems to be turned on its side: turn it upright.'
    : 'That is right only if it shows the whole picture.';
  return `${name} is ${describeSize(map)}, but ${footage.name} is ${describeSize(footage.size)}, so the depth is stretched to another shape. ${advice}`;
}
