import type { PixelPath } from '../../contour/pixel-path';
import { pixelAt, type Point } from '../../image/geometry';
import type { Anchor } from '../../project/document';
import type { Editor } from '../editor';
import { pixelSizeOf } from '../state';
import type { PointerInput } from './tool';

/** Anchors and the stretches between them. `paths[i]` leaves anchor i; a closed outline has one for each. */
export interface ScissorsOutline {
  readonly anchors: readonly Anchor[];
  readonly paths: readonly PixelPath[];
}

/** In screen pixels. */
const SNAP_RADIUS = 7;

export function centreOf({ x, y }: Point): Point {
  return { x: x + 0.5, y: y + 0.5 };
}

/** Alt turns snapping the other way for as long as it is held. Without snapping, the wire is straight too. */
export async function anchorFor({ at, isAltHeld }: PointerInput, editor: Editor): Promise<Anchor> {
  const { state } = editor;
  if (state.settings.snapsToEdges === isAltHeld)
    return { ...pixelAt(at, state.project.footage), isStraight: true };
  return {
    ...(await editor.outliner.snap(state.frame, at, SNAP_RADIUS * pixelSizeOf(state))),
    isStraight: false,
  };
}

export async function pathBetween(from: Anchor, to: Anchor, editor: Editor): Promise<PixelPath> {
  return (await editor.outliner.wire(editor.state.frame, from, to)).path;
}

/** Paths are not stored: the same anchors on the same frame give them again. */
export async function closedOutline(anchors: readonly Anchor[], editor: Editor): Promise<ScissorsOutline> {
  const paths: PixelPath[] = [];
  for (const [index, anchor] of anchors.entries())
    paths.push(await pathBetween(anchor, anchors[(index + 1) % anchors.length], editor));
  return { anchors, paths };
}

/** Moves an anchor, and finds the stretches on both sides of it anew. Each stays straight or live as it was. */
export async function moveAnchor(
  outline: ScissorsOutline,
  index: number,
  to: Point,
  editor: Editor,
): Promise<ScissorsOutline> {
  const anchors = outline.anchors.with(index, { ...outline.anchors[index], x: to.x, y: to.y });
  const paths = [...outline.paths];
  for (const from of new Set([(index + anchors.length - 1) % anchors.length, index])) {
    if (from < paths.length)
      paths[from] = await pathBetween(anchors[from], anchors[(from + 1) % anchors.length], editor);
  }
  return { anchors, paths };
}

/** Puts an anchor on a stretch, at one of its pixels, which leaves the outline as it is. */
export function splitStretch(
  { anchors, paths }: ScissorsOutline,
  stretch: number,
  pixel: number,
): ScissorsOutline {
  const path = paths[stretch];
  const { isStraight } = anchors[(stretch + 1) % anchors.length];
  return {
    anchors: anchors.toSpliced(stretch + 1, 0, { ...path[pixel], isStraight }),
    paths: paths.toSpliced(stretch, 1, path.slice(0, pixel + 1), path.slice(pixel)),
  };
}
