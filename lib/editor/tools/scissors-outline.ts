import { TRAINING_PIXELS } from '../../contour/edge-training';
import type { PixelPath } from '../../contour/pixel-path';
import { pixelAt, type Point } from '../../image/geometry';
import type { Anchor } from '../../project/document';
import type { Editor } from '../editor';
import type { Wire } from '../../authoring/outliner';
import { pixelSizeOf, type EditorState } from '../state';
import type { PointerInput } from '../tool-input';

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

/** The end of the outline up to an anchor, for the scissors to learn from. */
export function lessonBefore(
  { anchors, paths }: ScissorsOutline,
  anchor: number,
  { settings }: EditorState,
): PixelPath {
  const earlier =
    paths.length === anchors.length
      ? [...paths.slice(anchor + 1), ...paths.slice(0, anchor)]
      : paths.slice(0, anchor);
  return settings.learnsEdge ? earlier.slice(-4).flat().slice(-TRAINING_PIXELS) : [];
}

/** Alt turns snapping the other way for as long as it is held. Without snapping, the wire is straight too. */
export async function anchorFor(
  { at, isAltHeld }: PointerInput,
  editor: Editor,
  lesson: PixelPath = [],
): Promise<Anchor> {
  const { state } = editor;
  if (state.settings.snapsToEdges === isAltHeld)
    return { ...pixelAt(at, state.project.footage), isStraight: true };
  return {
    ...(await editor.outliner.snap(state.frame, at, SNAP_RADIUS * pixelSizeOf(state), lesson)),
    isStraight: false,
  };
}

export function wireFrom(
  outline: ScissorsOutline,
  anchor: number,
  to: Anchor,
  editor: Editor,
): Promise<Wire> {
  return editor.outliner.wire(
    editor.state.frame,
    outline.anchors[anchor],
    to,
    lessonBefore(outline, anchor, editor.state),
  );
}

/** Finds the stretches that leave some anchors anew. Each stays straight or live as it was. */
async function rewire(
  { anchors, paths: old }: ScissorsOutline,
  from: readonly number[],
  editor: Editor,
): Promise<ScissorsOutline> {
  const paths = [...old];
  for (const anchor of new Set(from.map((index) => (index + anchors.length) % anchors.length))) {
    if (anchor < paths.length)
      paths[anchor] = (
        await wireFrom({ anchors, paths }, anchor, anchors[(anchor + 1) % anchors.length], editor)
      ).path;
  }
  return { anchors, paths };
}

export function moveAnchor(
  { anchors, paths }: ScissorsOutline,
  index: number,
  { x, y }: Point,
  editor: Editor,
): Promise<ScissorsOutline> {
  return rewire(
    { anchors: anchors.with(index, { ...anchors[index], x, y }), paths },
    [index - 1, index],
    editor,
  );
}

export function removeAnchor(
  { anchors, paths }: ScissorsOutline,
  index: number,
  editor: Editor,
): Promise<ScissorsOutline> {
  return rewire(
    { anchors: anchors.toSpliced(index, 1), paths: paths.toSpliced(index, 1) },
    [index - 1],
    editor,
  );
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
