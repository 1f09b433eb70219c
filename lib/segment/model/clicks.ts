import { roughSignedDistance } from '../../contour/distance';
import {
  boxAround,
  clamp,
  distance,
  growBox,
  isInsideBox,
  isSameSize,
  pixelAt,
  wholeBox,
  type Box,
  type Size,
} from '../../image/geometry';
import {
  combineMasks,
  createMask,
  cropMask,
  maskArea,
  maskBounds,
  maskOverlap,
  placeMask,
  withoutMask,
  type Mask,
} from '../../image/mask';
import { partsTouching } from '../../image/mask-parts';
import { cropPicture, type Picture } from '../../image/picture';
import { planeOf, type Plane } from '../../image/plane';
import { withoutSpecks } from '../../image/specks';
import { Corrector } from '../corrector';
import type { Stroke } from '../trimap';
import { cellAt, cropBoxFor, maskOverCrop, positiveBounds, positiveMask, sideOf } from './crops';
import { fitToEdges } from './edge-fit';
import { LOGIT_SIDE, type Click, type MaskGuess, type MaskModel, type Prompt } from './mask-model';

/** A mask is handed to the decoder as logits no stronger than this, or it would only be given back. */
const MASK_LOGIT = 2;
/**
 * People click near the middle of what is wrong. So a change is believed by its centring: how deep the click lies in
 * it, beside its deepest point. The model takes many a click at a subject's edge for "only a part of it was meant".
 */
const CENTRING = { add: { clear: 0.15, least: 0.1 }, remove: { clear: 0.8, least: 0.5 } };
/** A change of more than this share shows that the mask was far off. Then what a click takes away elsewhere counts too. */
const FAR_OFF = 0.2;
/** Two choices that overlap by more than this are one. */
const SAME_CHOICE = 0.9;
/** A mask whose bounds take in more than this share of the picture is seldom what a click means, so it is offered last. */
const BACKDROP = 0.8;
/** A click this share of the picture from one that says the opposite takes that one back. */
const TAKEN_BACK = 0.02;
/** Shares of the picture's longer side: how far the graph cut looks around a click, and a click's radius. */
const TOUCH_UP_REACH = 0.06;
const DOT_SHARE = 0.004;
/** A crop still serves while this share of it is left around the subject. */
const LEAST_MARGIN = 0.05;

/** A click as the graph cut takes it, and as a keyframe's recipe keeps it. */
export function dotOf({ x, y, isObject }: Click, picture: Size): Stroke {
  return { isObject, radius: Math.max(1.5, DOT_SHARE * sideOf(picture)), points: [{ x, y }] };
}

export type ClickerModel = Pick<MaskModel, 'prepare' | 'decode'>;

export interface Clicked {
  readonly mask: Mask;
  /** It was made in haste from the whole picture, and would be better from a crop. */
  readonly isRough: boolean;
}

/** On the grid of a crop's logits: what a click would change, and how well that fits where it lies. */
interface Change {
  readonly logits: Plane;
  readonly cells: Mask;
  readonly centring: number;
}

function changeBy(logits: Plane, before: Mask, crop: Box, click: Click): Change | undefined {
  const wanted = Number(click.isObject);
  const after = withoutSpecks(positiveMask(logits)).data;
  const all = {
    ...before,
    data: before.data.map((inside, cell) => Number(inside !== wanted && after[cell] === wanted)),
  };
  const clicked = cellAt(click, crop, LOGIT_SIDE);
  if (!all.data[clicked]) return undefined;
  const own = partsTouching(all, (cell) => cell === clicked);
  const inside = roughSignedDistance(own).data;
  const columns = (LOGIT_SIDE * crop.width) / sideOf(crop);
  const rows = (LOGIT_SIDE * crop.height) / sideOf(crop);
  function depthAt(cell: number): number {
    const x = (cell % LOGIT_SIDE) + 0.5;
    const y = Math.floor(cell / LOGIT_SIDE) + 0.5;
    return Math.min(inside[cell], x, y, columns - x, rows - y);
  }
  let deepest = 0.5;
  for (let cell = 0; cell < inside.length; cell++)
    if (inside[cell] > deepest) deepest = Math.max(deepest, depthAt(cell));
  const isWide = click.isObject || maskArea(own) > FAR_OFF * maskArea(before);
  return { logits, cells: isWide ? all : own, centring: depthAt(clicked) / deepest };
}

/** A small change around a click, by the graph cut. It looks only nearby, which makes it quick. */
function touchedUp(picture: Picture, mask: Mask, click: Click): Mask {
  const box = growBox(
    { left: click.x, top: click.y, width: 0, height: 0 },
    TOUCH_UP_REACH * sideOf(picture),
    picture,
  );
  const dot = dotOf({ ...click, x: click.x - box.left, y: click.y - box.top }, picture);
  const before = cropMask(mask, box);
  const after = new Corrector(cropPicture(picture, box), picture).correct(before, [dot]);
  const change = placeMask(
    click.isObject ? withoutMask(after, before) : withoutMask(before, after),
    box,
    mask,
  );
  return combineMasks(mask, change, click.isObject);
}

/** Outlines on one frame from clicks and boxes, with a mask model. */
export class Clicker {
  /** The crops that the model is known to have ready. */
  private readonly ready = new Map<string, Box>();
  /** Resolves when the crop that is being made ready in the background is. */
  warming?: Promise<unknown>;

  constructor(
    private readonly model: ClickerModel,
    private readonly frame: number,
    private readonly picture: Picture,
  ) {}

  /** The masks that a first prompt may mean: the likeliest, and then the others from part to whole. */
  private async choices(prompt: Prompt): Promise<Plane[]> {
    const whole = wholeBox(this.picture);
    const [likeliest, ...others] = await this.model.decode({ frame: this.frame, box: whole }, prompt, true);
    const areaOf = ({ logits }: MaskGuess): number => maskArea(positiveMask(logits));
    const kept = [likeliest.logits];
    for (const { logits } of others.sort((a, b) => areaOf(a) - areaOf(b))) {
      const mask = positiveMask(logits);
      if (kept.every((other) => maskOverlap(mask, positiveMask(other)) < SAME_CHOICE)) kept.push(logits);
    }
    return [
      ...kept.filter((logits) => !this.isBackdrop(logits)),
      ...kept.filter((logits) => this.isBackdrop(logits)),
    ];
  }

  /** The model's own coarse answer over the whole picture. `choice` counts round and round through `choices`. */
  private async guess(prompt: Prompt, choice = 0): Promise<Plane> {
    const likeliest = choice === 0 ? await this.decode(wholeBox(this.picture), prompt) : undefined;
    if (likeliest && !this.isBackdrop(likeliest)) return likeliest;
    const choices = await this.choices(prompt);
    return choices[choice % choices.length];
  }

  /** A first mask. In haste it does not wait for the encoder to see a small subject enlarged. */
  async start(prompt: Prompt, { choice = 0, isHasty = false } = {}): Promise<Clicked> {
    const { picture } = this;
    const whole = wholeBox(picture);
    const coarse = await this.guess(prompt, choice);
    const bounds = positiveBounds(coarse, whole);
    if (!bounds) return { mask: createMask(picture), isRough: false };
    const { crop, isRough } = this.cropFor(prompt.box ?? bounds, isHasty);
    const logits = isSameSize(crop, picture) ? coarse : await this.decode(crop, { box: bounds, ...prompt });
    const mask = fitToEdges(picture, crop, logits, positiveBounds(logits, crop) ?? bounds);
    return { mask: withoutSpecks(mask), isRough };
  }

  /**
   * Goes on from any mask. The last of `given` is the new one: it only adds, or only takes away, so finished work
   * stays. Where the model has no answer that fits it, the graph cut makes a small change around it.
   */
  async correct(mask: Mask, given: readonly Click[], { choice = 0, isHasty = false } = {}): Promise<Clicked> {
    const { picture } = this;
    const click = given[given.length - 1];
    const clicks = given.filter(
      (each) => each.isObject === click.isObject || distance(each, click) > TAKEN_BACK * sideOf(picture),
    );
    const known = maskBounds(mask);
    if (!known)
      return click.isObject ? this.start({ clicks: [click] }, { choice, isHasty }) : { mask, isRough: false };
    const { x, y } = pixelAt(click, picture);
    if (mask.data[y * mask.width + x] === Number(click.isObject)) return { mask, isRough: false };
    const reach = boxAround([known, { left: x, top: y, width: 1, height: 1 }]);
    const { crop, isRough } = this.cropFor(reach, isHasty);
    const change = await this.changeFor(mask, crop, clicks, click.isObject ? reach : known);
    let changed = change ? this.withChange(mask, crop, change, click) : mask;
    if (changed.data[y * mask.width + x] !== Number(click.isObject))
      changed = touchedUp(picture, changed, click);
    const isClicked = (atX: number, atY: number): boolean =>
      clicks.some((each) => Math.floor(each.x) === atX && Math.floor(each.y) === atY);
    return { mask: withoutSpecks(changed, isClicked), isRough };
  }

  private isBackdrop(logits: Plane): boolean {
    const bounds = positiveBounds(logits, wholeBox(this.picture));
    return (
      bounds !== undefined &&
      bounds.width * bounds.height > BACKDROP * this.picture.width * this.picture.height
    );
  }

  private cropFor(subject: Box, isHasty: boolean): { crop: Box; isRough: boolean } {
    const best = cropBoxFor(subject, this.picture);
    const needed = growBox(subject, LEAST_MARGIN * sideOf(best), this.picture);
    // A subject that a click has grown a little need not wait for a new embedding.
    const known = [...this.ready.values()].find(
      (each) => isSameSize(each, best) && isSameSize(boxAround([each, needed]), each),
    );
    const crop = known ?? best;
    const isRough = isHasty && !isSameSize(crop, this.picture) && !this.ready.has(JSON.stringify(crop));
    if (isRough) this.warm(crop);
    return { crop: isRough ? wholeBox(this.picture) : crop, isRough };
  }

  /** Has a crop made ready in the background, one at a time. A failure is met again if it is really needed. */
  private warm(crop: Box): void {
    this.warming ??= this.model
      .prepare({ frame: this.frame, box: crop })
      .then(
        () => this.ready.set(JSON.stringify(crop), crop),
        () => undefined,
      )
      .finally(() => (this.warming = undefined));
  }

  private async decode(crop: Box, prompt: Prompt): Promise<Plane> {
    const clicks = prompt.clicks.filter((click) => isInsideBox(click, crop));
    const [{ logits }] = await this.model.decode({ frame: this.frame, box: crop }, { ...prompt, clicks });
    this.ready.set(JSON.stringify(crop), crop);
    return logits;
  }

  /** The model is first left free, and then, unless its answer is clear, held to a box. */
  private async changeFor(
    mask: Mask,
    crop: Box,
    clicks: readonly Click[],
    box: Box,
  ): Promise<Change | undefined> {
    const click = clicks[clicks.length - 1];
    const { clear, least } = click.isObject ? CENTRING.add : CENTRING.remove;
    const before = maskOverCrop(mask, crop, LOGIT_SIDE);
    const inside = roughSignedDistance(before).data;
    const logits = planeOf(before, (cell) => clamp(MASK_LOGIT * inside[cell], -MASK_LOGIT, MASK_LOGIT));
    let free = changeBy(await this.decode(crop, { clicks, logits }), before, crop, click);
    // A large change has only been begun, and a second pass on the model's own answer settles it.
    if (free && maskArea(free.cells) > FAR_OFF * maskArea(before))
      free = changeBy(await this.decode(crop, { clicks, logits: free.logits }), before, crop, click);
    if (free && free.centring > clear) return free;
    const held = changeBy(await this.decode(crop, { clicks, logits, box }), before, crop, click);
    const best = (held?.centring ?? 0) > (free?.centring ?? 0) ? held : free;
    return best && best.centring > least ? best : undefined;
  }

  private withChange(mask: Mask, crop: Box, { logits, cells }: Change, click: Click): Mask {
    const { picture } = this;
    const wanted = Number(click.isObject);
    const bounds = positiveBounds(logits, crop);
    if (!bounds) return mask;
    const fitted = fitToEdges(picture, crop, logits, bounds);
    // The cut moves the edge by up to a cell or two.
    const near = roughSignedDistance(cells).data;
    const changed = { ...mask, data: mask.data.slice() };
    const scale = LOGIT_SIDE / sideOf(crop);
    for (let y = 0; y < crop.height; y++) {
      const cellRow = Math.floor(y * scale) * LOGIT_SIDE;
      const row = (crop.top + y) * mask.width + crop.left;
      for (let x = 0; x < crop.width; x++)
        if (fitted.data[row + x] === wanted && near[cellRow + Math.floor(x * scale)] > -2)
          changed.data[row + x] = wanted;
    }
    return changed;
  }
}
