import type { Dab } from '../depth/paint/brushes';
import { distance, mix, type Point } from '../image/geometry';
import {
  shotAt,
  shotRange,
  type AnimatedDepth,
  type FrameRange,
  type PaintStroke,
  type Project,
  type Shot,
} from './document';
import { numbersAt } from './keying';

/** A stroke is followed at a point every so many pixels along it, up to a limit. */
const KNOT_SPACING = 48;
const MOST_KNOTS = 8;

/** Which of a stroke's points are followed by flow. The rest move with the ones on each side. */
export function knotsOf({ points }: PaintStroke): number[] {
  const length = points.reduce((sum, point, at) => sum + distance(point, points[Math.max(0, at - 1)]), 0);
  const count = Math.min(points.length, MOST_KNOTS, 1 + Math.ceil(length / KNOT_SPACING));
  return Array.from({ length: count }, (_, knot) =>
    Math.round((knot * (points.length - 1)) / (count - 1 || 1)),
  );
}

function pointsAt(stroke: PaintStroke, frame: number): readonly Point[] {
  if (!stroke.track) return stroke.points;
  const moves = numbersAt(stroke.track, frame);
  const knots = knotsOf(stroke);
  return stroke.points.map(({ x, y }, at) => {
    const after = knots.findIndex((knot) => knot >= at);
    const before = Math.max(0, after - 1);
    const share = (at - knots[before]) / (knots[after] - knots[before] || 1);
    const [moveX, moveY] = [0, 1].map((axis) =>
      mix(moves[2 * before + axis] ?? 0, moves[2 * after + axis] ?? 0, share),
    );
    return { x: x + moveX, y: y + moveY };
  });
}

/** A cut may have left strokes with a shot that they were not made in. */
export function strokesIn({ paint = [] }: AnimatedDepth, { first, last }: FrameRange): PaintStroke[] {
  return paint.filter(({ frame }) => frame >= first && frame <= last);
}

/** A stroke holds through the shot, but never changes a frame that was painted before it: it fades out on the way there. */
function dabsAt(depth: AnimatedDepth, frame: number, shot: FrameRange): Dab[] {
  return strokesIn(depth, shot).flatMap((stroke, index, all) => {
    const way = Math.sign(frame - stroke.frame);
    const gaps = all.slice(0, index).map((earlier) => way * (earlier.frame - stroke.frame));
    const opacity = 1 - Math.abs(frame - stroke.frame) / Math.min(...gaps.filter((gap) => gap > 0));
    return opacity > 0 ? { ...stroke, opacity, points: pointsAt(stroke, frame) } : [];
  });
}

/** The background first, so that a layer's place is its label. */
export function layersOf({ background, regions }: Shot): AnimatedDepth[] {
  return [background, ...regions.map(({ depth }) => depth)];
}

/** Those that flow has yet to carry from one end of their shot to the other. */
export function uncarriedStrokes(project: Project): { stroke: PaintStroke; shot: FrameRange }[] {
  return project.shots.flatMap((each) => {
    const shot = shotRange(project, each.start);
    const isCarried = ({ track = [] }: PaintStroke): boolean =>
      shot.first === shot.last ||
      (track.length > 0 && track[0].frame <= shot.first && track[track.length - 1].frame >= shot.last);
    return layersOf(each).flatMap((depth) =>
      strokesIn(depth, shot).flatMap((stroke) => (isCarried(stroke) ? [] : { stroke, shot })),
    );
  });
}

/** The paint on each layer of a frame, by label. */
export function paintAt(project: Project, frame: number): Dab[][] {
  return layersOf(shotAt(project, frame)).map((depth) => dabsAt(depth, frame, shotRange(project, frame)));
}
