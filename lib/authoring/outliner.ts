import { decodeMask, encodeMask } from '../codec/stored-mask';
import { curvesOfMask, fillCurves } from '../contour/curve';
import { EdgeFeatures } from '../contour/edge-features';
import { snapToEdge, trainOn } from '../contour/edge-training';
import { LiveWire } from '../contour/live-wire';
import { traceOutlines, type Outline } from '../contour/outline';
import { fillClosedPath, pathFromDigits, straightPath, type PixelPath } from '../contour/pixel-path';
import { reshapeMask, type Reshaping } from '../contour/reshape';
import { wholeBox, type Box, type Point } from '../image/geometry';
import { combineMasks, createMask, paintStroke, type Mask } from '../image/mask';
import type { Picture } from '../image/picture';
import { withoutSpecks } from '../image/specks';
import type { Anchor, Recipe } from '../project/document';
import { Corrector } from '../segment/corrector';
import { Clicker, dotOf, type Clicked, type ClickerModel } from '../segment/model/clicks';
import type { Click, MaskModel } from '../segment/model/mask-model';
import { segmentRecipe } from '../segment/recipe';
import type { Stroke } from '../segment/trimap';

/** The model is told of so many earlier clicks. More only confuse it. */
const MOST_CLICKS = 12;

export type MaskChange =
  | { readonly kind: 'box'; readonly box: Box; readonly usesModel?: boolean }
  /** `choice` picks among part and whole, where there is no mask yet. */
  | { readonly kind: 'click'; readonly click: Click; readonly choice: number }
  | { readonly kind: 'stroke' | 'paint'; readonly stroke: Stroke }
  | {
      readonly kind: 'reshape';
      readonly reshaping: Reshaping;
      readonly radius: number;
      readonly isShotWide?: boolean;
    }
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
  /** It was made in haste, and asking again without would give a better one. */
  readonly isRough?: boolean;
}

/** What the tools have worked out about the frame that they are on. */
interface FrameTools {
  readonly frame: number;
  readonly picture: Picture;
  readonly edges: EdgeFeatures;
  readonly wire: LiveWire;
  corrector?: Corrector;
  clicker?: Clicker;
  /** The last preview, which a click in the same place then only has to keep. */
  previewed?: { readonly name: string; readonly outlined: Outlined };
}

/** The tools' heavy work. In the browser it runs in a worker; masks go in and out in their stored form. */
export class Outliner {
  private current?: FrameTools;
  private previewing?: { readonly name: string; readonly controller: AbortController };

  /** A picture need stay valid only until another frame is asked for. */
  constructor(
    private readonly pictureAt: (frame: number) => Picture | Promise<Picture>,
    private readonly model?: MaskModel,
  ) {}

  /** Has the mask model's encoder see a frame ahead of the first click. */
  async prepareClicks(frame: number): Promise<void> {
    const { picture } = await this.toolsFor(frame);
    await this.model?.prepare({ frame, box: wholeBox(picture) });
  }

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

  async change(frame: number, change: MaskChange, before?: Outlined, isHasty = false): Promise<Outlined> {
    const tools = await this.toolsFor(frame);
    const { previewed } = tools;
    const isOutdated = previewed?.outlined.isRough && (!isHasty || !tools.clicker?.warming);
    if (previewed?.name === nameOf(change, before) && !isOutdated) return previewed.outlined;
    const old = before ? decodeMask(before.mask) : createMask(tools.picture);
    const { mask, ...rest } =
      change.kind === 'click' || (change.kind === 'box' && change.usesModel)
        ? await prompted(this.clickerFor(tools), change, old, before?.recipe, isHasty)
        : changed(tools, change, old, before?.recipe);
    return { mask: encodeMask(mask), ...rest };
  }

  /** The outlines that a change would give, or undefined if another change has cut it short. */
  async preview(frame: number, change: MaskChange, before?: Outlined): Promise<Outline[] | undefined> {
    const name = nameOf(change, before);
    const controller = new AbortController();
    this.previewing = { name, controller };
    try {
      const outlined = await this.change(frame, change, before, true);
      (await this.toolsFor(frame)).previewed = { name, outlined };
      return traceOutlines(decodeMask(outlined.mask));
    } catch (error) {
      if (controller.signal.aborted) return undefined;
      throw error;
    } finally {
      this.previewing = undefined;
    }
  }

  /** For when a change is about to be asked for: a preview of any other stops at the model's next answer. */
  makeWayFor(change: MaskChange, before?: Outlined): void {
    if (this.previewing && this.previewing.name !== nameOf(change, before))
      this.previewing.controller.abort();
  }

  /** Resolves once the model has seen the crop that a rough answer lacked. It holds up no other call. */
  async cropsReady(): Promise<void> {
    await this.current?.clicker?.warming;
  }

  /** It needs no picture, so it serves every frame of a shot quickly. */
  reshape(mask: Uint8Array, reshaping: Reshaping, radius: number): Promise<Uint8Array> {
    return Promise.resolve(encodeMask(reshapeMask(decodeMask(mask), reshaping, radius)));
  }

  private clickerFor(tools: FrameTools): Clicker {
    const { model } = this;
    if (!model) throw new Error('There is no mask model.');
    const stoppable: ClickerModel = {
      prepare: (crop) => model.prepare(crop),
      decode: async (...args) => {
        const guesses = await model.decode(...args);
        this.previewing?.controller.signal.throwIfAborted();
        return guesses;
      },
    };
    return (tools.clicker ??= new Clicker(stoppable, tools.frame, tools.picture));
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

function nameOf(change: MaskChange, before?: Outlined): string {
  return JSON.stringify([change, before?.recipe, before?.mask.join()]);
}

/** Clicks are kept as the graph cut's dabs, so that it goes on from them, and they from it. */
async function prompted(
  clicker: Clicker,
  change: Extract<MaskChange, { kind: 'box' | 'click' }>,
  mask: Mask,
  earlier: Recipe | undefined,
  isHasty: boolean,
): Promise<Clicked & { recipe: Recipe }> {
  if (change.kind === 'box') {
    const { box } = change;
    return {
      ...(await clicker.start({ clicks: [], box }, { isHasty })),
      recipe: { tool: 'graphCut', box, strokes: [] },
    };
  }
  const { click, choice } = change;
  const { box, strokes } = earlier?.tool === 'graphCut' ? earlier : { box: undefined, strokes: [] };
  const clicks = strokes
    .filter(({ points }) => points.length === 1)
    .map(({ points: [{ x, y }], isObject }) => ({ x, y, isObject }));
  const clicked = await clicker.correct(mask, [...clicks.slice(-MOST_CLICKS), click], { choice, isHasty });
  return { ...clicked, recipe: { tool: 'graphCut', box, strokes: [...strokes, dotOf(click, mask)] } };
}

function changed(
  tools: FrameTools,
  change: Exclude<MaskChange, { kind: 'click' }>,
  mask: Mask,
  earlier?: Recipe,
): { mask: Mask; recipe?: Recipe } {
  switch (change.kind) {
    case 'box': {
      const recipe = { tool: 'graphCut', box: change.box, strokes: [] } as const;
      return { mask: withoutSpecks(segmentRecipe(tools.picture, recipe)), recipe };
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
export type OutlinerCalls = Pick<
  Outliner,
  'prepare' | 'prepareClicks' | 'snap' | 'wire' | 'fill' | 'change' | 'preview' | 'cropsReady' | 'reshape'
>;
