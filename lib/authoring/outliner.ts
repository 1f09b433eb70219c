import { decodeMask, encodeMask } from '../codec/stored-mask';
import { curvesOfMask, fillCurves } from '../contour/curve';
import { EdgeFeatures } from '../contour/edge-features';
import { snapToEdge, trainOn } from '../contour/edge-training';
import { LiveWire } from '../contour/live-wire';
import { fillClosedPath, pathFromDigits, straightPath, type PixelPath } from '../contour/pixel-path';
import { combineMasks, reshapeMask, type Reshaping } from '../contour/reshape';
import type { Box, Point } from '../image/geometry';
import { createMask, paintStroke, type Mask } from '../image/mask';
import type { Picture } from '../image/picture';
import type { Anchor, Recipe } from '../project/document';
import { Corrector } from '../segment/corrector';
import { segmentRecipe } from '../segment/recipe';
import type { Stroke } from '../segment/trimap';

export type MaskChange =
  | { readonly kind: 'box'; readonly box: Box }
  | { readonly kind: 'stroke' | 'paint'; readonly stroke: Stroke }
  | { readonly kind: 'reshape'; readonly reshaping: Reshaping; readonly radius: number }
  /** The mask as it is, made a keyframe; with `curves`, one that the pen can edit. */
  | { readonly kind: 'keep' | 'curves' };

export interface Wire {
  readonly path: PixelPath;
  /** For each pixel of the path, whether it lies on an edge. */
  readonly onEdge: readonly boolean[];
}

export type DrawnRecipe = Exclude<Recipe, { tool: 'graphCut' }>;

/** A mask in its stored form, with how it was made. */
export interface Outlined {
  readonly mask: Uint8Array;
  readonly recipe?: Recipe;
}

/** What the tools have worked out about the frame that they are on. */
interface FrameTools {
  readonly frame: number;
  readonly picture: Picture;
  readonly edges: EdgeFeatures;
  readonly wire: LiveWire;
  corrector?: Corrector;
}

/** The tools' heavy work. In the browser it runs in a worker; masks go in and out in their stored form. */
export class Outliner {
  private current?: FrameTools;

  /** A picture need stay valid only until another frame is asked for. */
  constructor(private readonly pictureAt: (frame: number) => Picture | Promise<Picture>) {}

  /** Does ahead of time what a first stroke on this frame would wait for. */
  async prepare(frame: number): Promise<void> {
    const tools = await this.toolsFor(frame);
    tools.corrector ??= new Corrector(tools.picture);
  }

  /** `lesson` is the stretch just traced, whose kind of edge is preferred. */
  async snap(frame: number, point: Point, radius: number, lesson: PixelPath): Promise<Point> {
    const { edges } = await this.toolsFor(frame);
    return snapToEdge(edges, point, radius, trainOn(edges, lesson));
  }

  async wire(frame: number, from: Point, to: Anchor, lesson: PixelPath): Promise<Wire> {
    const { edges, wire } = await this.toolsFor(frame);
    const path = to.isStraight ? straightPath(from, to) : wire.path(from, to, trainOn(edges, lesson));
    return { path, onEdge: path.map(({ x, y }) => !to.isStraight && edges.onCrossing[edges.at(x, y)] === 1) };
  }

  /** `base` is the stored mask that the recipe's `onto` names. */
  async fill(frame: number, recipe: DrawnRecipe, base?: Uint8Array): Promise<Uint8Array> {
    const { picture } = await this.toolsFor(frame);
    const drawn =
      recipe.tool === 'pen'
        ? fillCurves(recipe.curves, picture)
        : fillClosedPath(
            recipe.paths.flatMap((digits, index) => pathFromDigits(recipe.anchors[index], digits)),
            picture,
          );
    return encodeMask(
      base && recipe.onto ? combineMasks(decodeMask(base), drawn, recipe.onto.isAdded) : drawn,
    );
  }

  async change(frame: number, change: MaskChange, before?: Outlined): Promise<Outlined> {
    const tools = await this.toolsFor(frame);
    const old = before ? decodeMask(before.mask) : createMask(tools.picture);
    const { mask, recipe } = changed(tools, change, old, before?.recipe);
    return { mask: encodeMask(mask), recipe };
  }

  private async toolsFor(frame: number): Promise<FrameTools> {
    if (this.current?.frame !== frame) {
      const picture = await this.pictureAt(frame);
      const edges = new EdgeFeatures(picture);
      this.current = { frame, picture, edges, wire: new LiveWire(edges) };
    }
    return this.current;
  }
}

function changed(
  tools: FrameTools,
  change: MaskChange,
  mask: Mask,
  earlier?: Recipe,
): { mask: Mask; recipe?: Recipe } {
  switch (change.kind) {
    case 'box': {
      const recipe = { tool: 'graphCut', box: change.box, strokes: [] } as const;
      return { mask: segmentRecipe(tools.picture, recipe), recipe };
    }
    case 'stroke': {
      const { box, strokes } = earlier?.tool === 'graphCut' ? earlier : { box: undefined, strokes: [] };
      const recipe = { tool: 'graphCut', box, strokes: [...strokes, change.stroke] } as const;
      if (!mask.data.includes(1)) return { mask: segmentRecipe(tools.picture, recipe), recipe };
      return {
        mask: (tools.corrector ??= new Corrector(tools.picture)).correct(mask, recipe.strokes),
        recipe,
      };
    }
    case 'paint':
      paintStroke(mask, change.stroke.points, change.stroke.radius, change.stroke.isObject ? 1 : 0);
      return { mask };
    case 'reshape':
      return { mask: reshapeMask(mask, change.reshaping, change.radius) };
    case 'curves':
      return { mask, recipe: { tool: 'pen', curves: curvesOfMask(mask) } };
    case 'keep':
      return { mask };
  }
}

/** An outliner as seen from another thread. */
export type OutlinerCalls = Pick<Outliner, 'prepare' | 'snap' | 'wire' | 'fill' | 'change'>;
