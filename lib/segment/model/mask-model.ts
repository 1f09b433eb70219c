import type { Box, Point } from '../../image/geometry';
import type { Plane } from '../../image/plane';

/** Segment Anything's embedding: so many cells a side, with so many numbers each. Its masks have four pixels to a cell. */
export const FEATURE_SIDE = 64;
export const FEATURE_CHANNELS = 256;
export const LOGIT_SIDE = 256;

/** The part of a frame that the encoder is shown. It lies at the top left of a square, which features and logits cover. */
export interface Crop {
  readonly frame: number;
  readonly box: Box;
}

export interface Click extends Point {
  readonly isObject: boolean;
}

/** In picture pixels. */
export interface Prompt {
  readonly clicks: readonly Click[];
  readonly box?: Box;
  /** An earlier guess at the mask, over the crop's square. */
  readonly logits?: Plane;
}

export interface MaskGuess {
  /** Over the crop's square. */
  readonly logits: Plane;
  /** The model's own estimate of its IoU. */
  readonly score: number;
}

/** A promptable mask model, such as MobileSAM, at work on one footage. It keeps its embeddings, so all regions share them. */
export interface MaskModel {
  /** The embedding, cell by cell, at any scale. */
  featuresOf(crop: Crop): Promise<Int8Array>;
  /** Makes the embedding ahead of its use. */
  prepare(crop: Crop): Promise<void>;
  /** The likeliest comes first. Without `wantsChoices` it comes alone. */
  decode(crop: Crop, prompt: Prompt, wantsChoices?: boolean): Promise<MaskGuess[]>;
}
