import { roughSignedDistance } from '../../contour/distance';
import { clamp, wholeBox, type Box } from '../../image/geometry';
import { createMask, maskArea, maskBounds, maskOverlap, type Mask } from '../../image/mask';
import { maskOfParts, partsOf } from '../../image/mask-parts';
import type { Picture } from '../../image/picture';
import { planeOf, resizedPlane, type Plane } from '../../image/plane';
import { withoutSpecks } from '../../image/specks';
import { beliefOf, cutByGain, oddsAt, oddsOver, yieldToRivals, type Belief } from '../track/belief';
import { SURE } from '../track/evidence';
import { withoutIslands } from '../track/islands';
import { windowAround } from '../track/window';
import {
  boundsInPicture,
  cropBoxFor,
  deepestClick,
  planeOverCrop,
  positiveBounds,
  positiveMask,
  sideOf,
} from './crops';
import { EDGE_MARGIN, gainOfLogits } from './edge-fit';
import { recall, remember, type Remembered } from './feature-memory';
import { LOGIT_SIDE, type Crop, type MaskModel } from './mask-model';

const LOGIT_GRID = { width: LOGIT_SIDE, height: LOGIT_SIDE };
/** Beside the keyframe, so many of the latest sightings are remembered, if the decoder bore them out this well. */
const RECENT_SIGHTINGS = 2;
const LEAST_REMEMBERED = 0.5;
/** The keyframe alone has this share of the say, so that a mistake that has been remembered cannot keep itself alive. */
const KEY_SHARE = 0.4;
/** A thin part fills only some of its cell, so less than half will do. */
const SUBJECT_SHARE = 0.4;
/** The prior's log-odds: features count for much, and flow for little, as it is flow that drifts. */
const FEATURE_WEIGHT = 8;
const FLOW_WEIGHT = 0.15;
const MOST_BY_FLOW = 4;
/** The decoder gives back a strong prior unchanged. */
const PROMPT_WEIGHT = 0.3;
/** Between these overlaps with the prior, the decoder goes from counting for nothing to counting fully. */
const DISTRUSTED = 0.3;
const TRUSTED = 0.6;
const MOST_BY_DECODER = 5;
const PRIOR_WEIGHT = 0.2;
const STAND_IN_WEIGHT = 0.6;
/** Flow knows the picture's own pixels, which keeps the parts that are too thin for the model. */
const DETAIL_WEIGHT = 0.2;
const MOST_BY_DETAIL = 3;
/** A subject that seems to shrink may be partly hidden, so the area that is searched follows it slowly. */
const SIZE_DECAY = 0.9;
/** Beyond the largest that it has been lately, or was on its keyframe. */
const MOST_GROWTH = 1.5;

/** A subject on one frame. */
export interface Sighting {
  readonly mask: Mask;
  /** Undefined while it is out of sight. */
  readonly belief?: Belief;
}

export interface Recognized extends Sighting {
  /** From 0 to 1: how well the decoder bore out the features and the flow. */
  readonly agreement: number;
}

function squareAround({ left, top, width, height }: Box, side: number): Box {
  return { left: left + (width - side) / 2, top: top + (height - side) / 2, width: side, height: side };
}

/** Finds a keyframe's subject again by how it looks to the mask model, which undoes drift and ends an occlusion. */
export class Recognizer {
  private recent: Remembered[] = [];
  private area = 0;

  private constructor(
    private readonly model: MaskModel,
    private readonly key: Remembered,
    private side: number,
    private readonly keyArea: number,
  ) {}

  /** Undefined for an empty mask. */
  static async of(model: MaskModel, frame: number, mask: Mask): Promise<Recognizer | undefined> {
    const bounds = maskBounds(mask);
    if (!bounds) return undefined;
    const box = cropBoxFor(bounds, mask);
    const key = remember(await model.featuresOf({ frame, box }), box, mask, bounds);
    return new Recognizer(model, key, sideOf(bounds), maskArea(mask, bounds));
  }

  /** `carried` is what flow has made of the frame, and `taken` has the pixels of rival regions. */
  async recognize(frame: number, picture: Picture, carried: Sighting, taken?: Mask): Promise<Recognized> {
    const unseen = { mask: createMask(picture), agreement: 0 };
    const followed = maskBounds(withoutIslands(carried.mask));
    const expected = followed ?? (await this.search(frame, picture));
    if (!expected) return unseen;
    const around = squareAround(expected, Math.max(sideOf(expected), this.side));
    const crop = { frame, box: cropBoxFor(around, picture) };
    const features = await this.model.featuresOf(crop);
    const prior = this.priorFor(features, crop.box, around, carried.belief, taken);
    const decoded = await this.decode(crop, prior);
    const found = decoded && positiveBounds(decoded.logits, crop.box);
    // Something in any picture looks a little like a subject that has left it.
    if (!found || (!followed && decoded.agreement < TRUSTED)) return unseen;

    const window = windowAround([found], EDGE_MARGIN * sideOf(crop.box), picture);
    const gain = gainOfLogits(picture, window, crop.box, decoded.logits);
    const detail = carried.belief && oddsOver(window, carried.belief);
    detail?.forEach((odds, pixel) => {
      gain.data[pixel] = clamp(
        gain.data[pixel] + DETAIL_WEIGHT * clamp(odds, -MOST_BY_DETAIL, MOST_BY_DETAIL),
        -SURE,
        SURE,
      );
    });
    yieldToRivals(gain, window, taken);
    const mask = withoutSpecks(cutByGain(picture, window, gain));
    const bounds = maskBounds(mask);
    if (!bounds) return unseen;
    const area = maskArea(mask, bounds);
    // In clutter all features look alike, and the model would take in half the picture. Flow's answer is then the better.
    if (followed && area > MOST_GROWTH * Math.max(this.keyArea, this.area, maskArea(carried.mask)))
      return { ...carried, agreement: 0 };
    this.area = Math.max(area, SIZE_DECAY * this.area);
    this.side = Math.max(sideOf(bounds), SIZE_DECAY * this.side);
    if (decoded.agreement > LEAST_REMEMBERED)
      this.recent = [...this.recent, remember(features, crop.box, mask, bounds)].slice(-RECENT_SIGHTINGS);
    return { mask, belief: beliefOf(window, gain), agreement: decoded.agreement };
  }

  /** The largest patch anywhere in the picture that looks like the subject. */
  private async search(frame: number, picture: Picture): Promise<Box | undefined> {
    const box = wholeBox(picture);
    const shares = recall([this.key, ...this.recent], await this.model.featuresOf({ frame, box }), box);
    const alike = positiveMask(planeOf(shares, (cell) => shares.data[cell] - 0.5));
    const [largest] = partsOf(alike).sort((a, b) => b.area - a.area);
    return largest && boundsInPicture(maskOfParts(alike, [largest]), box);
  }

  private priorFor(features: Int8Array, crop: Box, around: Box, carried?: Belief, taken?: Mask): Plane {
    const byAll = recall([this.key, ...this.recent], features, crop, around);
    const byKey = this.recent.length > 0 ? recall([this.key], features, crop, around) : byAll;
    const mixed = planeOf(byAll, (cell) => (1 - KEY_SHARE) * byAll.data[cell] + KEY_SHARE * byKey.data[cell]);
    const shares = resizedPlane(mixed, LOGIT_GRID).data;
    const others = planeOverCrop(crop, LOGIT_SIDE, -SURE, (x, y) => {
      const byFlow = carried ? FLOW_WEIGHT * clamp(oddsAt(carried, x, y), -MOST_BY_FLOW, MOST_BY_FLOW) : 0;
      return byFlow - (taken?.data[(y | 0) * taken.width + (x | 0)] ? FEATURE_WEIGHT * SUBJECT_SHARE : 0);
    }).data;
    return planeOf(LOGIT_GRID, (cell) => FEATURE_WEIGHT * (shares[cell] - SUBJECT_SHARE) + others[cell]);
  }

  /** The decoder is prompted with the prior, its box and its deepest point. Where it sees something else, the prior stands. */
  private async decode(crop: Crop, prior: Plane): Promise<{ logits: Plane; agreement: number } | undefined> {
    const likely = withoutIslands(withoutSpecks(positiveMask(prior)));
    const bounds = boundsInPicture(likely, crop.box);
    if (!bounds) return undefined;
    const cell = sideOf(crop.box) / LOGIT_SIDE;
    const [{ logits }] = await this.model.decode(crop, {
      clicks: [deepestClick(roughSignedDistance(likely), crop.box)],
      box: {
        left: bounds.left - cell,
        top: bounds.top - cell,
        width: bounds.width + 2 * cell,
        height: bounds.height + 2 * cell,
      },
      logits: planeOf(prior, (at) => PROMPT_WEIGHT * prior.data[at]),
    });
    const agreement = maskOverlap(positiveMask(logits), likely);
    const trust = clamp((agreement - DISTRUSTED) / (TRUSTED - DISTRUSTED), 0, 1);
    const priorWeight = PRIOR_WEIGHT + (1 - trust) * STAND_IN_WEIGHT;
    const fused = planeOf(
      prior,
      (at) =>
        trust * clamp(logits.data[at], -MOST_BY_DECODER, MOST_BY_DECODER) + priorWeight * prior.data[at],
    );
    return { logits: fused, agreement };
  }
}
