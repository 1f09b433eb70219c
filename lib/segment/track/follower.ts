import { distance, type Box, type Point } from '../../image/geometry';
import { createMask, maskArea, maskBounds, type Mask } from '../../image/mask';
import type { Picture } from '../../image/picture';
import { createPlane } from '../../image/plane';
import { beliefOf, cutByGain, yieldToRivals, type Belief } from './belief';
import { SURE, weighEvidence, type Evidence } from './evidence';
import { scaleMotions, type Motions } from './layers';
import { mixPalettes, palettesOf, type Palettes } from './palette';
import { searchFor, type Appearance } from './search';
import { withoutIslands } from './islands';
import { maskIn, pictureIn, sizeOf, windowAround, type TrackingWindow } from './window';

export interface Step {
  readonly mask: Mask;
  /** Undefined while the subject is out of sight. */
  readonly belief?: Belief;
  /** From 1 at the keyframe down towards 0. */
  readonly confidence: number;
}

interface Redetection {
  readonly appearance: Appearance;
  readonly offset: Point;
}

/** Finding less than this share of the subject calls for a search, and a place this share of the picture off is worth a second look. */
const POORLY_FOUND = 0.4;
const LEAP = 0.03;
/** The window's margin around the subject, as a share of the picture's longer side. */
const MARGIN = 0.045;
/** How quickly the background's colours are replaced, and how much the last frame's count beside the keyframe's. */
const BACKGROUND_UPDATE = 0.3;
const SUBJECT_UPDATE = 0.1;
/** A subject with less than this share of its area is taken to be partly hidden. */
const WHOLE_SHARE = 0.8;
/** The area expected of it falls by this factor a frame, as it may really be going away. */
const AREA_DECAY = 0.98;
/** How much of a step's unexplained share comes off the confidence. */
const DOUBT = 0.2;

const STILL: Point = { x: 0, y: 0 };
const NO_MOTION: Motions = { subject: STILL, background: STILL };

function appearanceOf(picture: Picture, mask: Mask): Appearance | undefined {
  const bounds = maskBounds(mask);
  return bounds && { picture, mask, bounds, area: maskArea(mask, bounds) };
}

function shifted(box: Box, { x, y }: Point): Box {
  return { ...box, left: box.left + Math.round(x), top: box.top + Math.round(y) };
}

/** Carries a mask from a keyframe through the frames on one side of it, in either direction. */
export class Follower {
  private readonly key?: Appearance;
  private last?: Appearance;
  /** The subject when it was last seen whole, to find it by after it has been hidden. */
  private whole?: Appearance;
  private expectedArea: number;
  private motions = NO_MOTION;
  private keyColours?: Float32Array;
  private palettes?: Palettes;
  private keepsIslands?: boolean;
  private confidence = 1;

  /** Pictures are kept, so they must not be drawn over. */
  constructor(picture: Picture, mask: Mask) {
    this.key = this.last = this.whole = appearanceOf(picture, mask);
    this.expectedArea = this.key?.area ?? 0;
  }

  /** `taken` has the pixels of rival regions. */
  step(picture: Picture, taken?: Mask): Step {
    const { key, last, whole } = this;
    // An empty keyframe says that the subject is not there, so there is nothing to look for.
    if (!key || !whole) return { mask: createMask(picture), confidence: 1 };
    const redetection = last === whole ? undefined : this.lookFor(last ? [whole] : [whole, key], picture);
    if (!last && !redetection)
      return { mask: createMask(picture), confidence: (this.confidence *= 1 - DOUBT) };

    let look = this.look(picture, redetection);
    // A subject that has leapt lies partly outside the window, or is not found in it at all.
    const moved =
      last && !redetection
        ? look.found < POORLY_FOUND
          ? searchFor(last, picture)
          : look.motions.subject
        : undefined;
    if (moved && distance(moved, this.motions.subject) > LEAP * Math.max(picture.width, picture.height)) {
      this.motions = { ...this.motions, subject: moved };
      const again = this.look(picture);
      if (again.found > look.found) look = again;
    }
    const { window, gain } = look;
    this.motions = look.motions;

    yieldToRivals(gain, window, taken);
    const mask = cutByGain(picture, window, gain);
    this.adopt(picture, mask);
    this.confidence *= 1 - DOUBT * (1 - look.found);
    return { mask, belief: beliefOf(window, gain), confidence: this.confidence };
  }

  /** Goes on, with full confidence, from a better mask for the frame that was just tracked. */
  restartFrom(picture: Picture, mask: Mask): void {
    this.adopt(picture, mask);
    this.confidence = 1;
  }

  private adopt(picture: Picture, mask: Mask): void {
    this.last = appearanceOf(picture, mask);
    if (!this.last) return;
    this.expectedArea *= AREA_DECAY;
    if (this.last.area < WHOLE_SHARE * this.expectedArea) return;
    this.whole = this.last;
    this.expectedArea = Math.max(this.expectedArea, this.last.area);
  }

  /** The evidence from the last frame, from an older view that has been sighted, or from whichever is stronger. */
  private look(picture: Picture, redetection?: Redetection): Evidence & { window: TrackingWindow } {
    const { last } = this;
    const boxes = [
      ...(last ? [last.bounds, shifted(last.bounds, this.motions.subject)] : []),
      ...(redetection ? [shifted(redetection.appearance.bounds, redetection.offset)] : []),
    ];
    const window = windowAround(boxes, MARGIN * Math.max(picture.width, picture.height), picture);
    const to = pictureIn(window, picture);
    const onward = last && this.weigh(last, STILL, window, to);
    const redetected = redetection && this.weigh(redetection.appearance, redetection.offset, window, to);
    const gain = onward?.gain ?? createPlane(sizeOf(window));
    redetected?.gain.data.forEach(
      (odds, pixel) => (gain.data[pixel] = Math.max(odds, onward ? gain.data[pixel] : -SURE)),
    );
    const motions = scaleMotions(onward?.motions ?? NO_MOTION, 1 << window.halvings);
    return { window, gain, motions, found: Math.max(onward?.found ?? 0, redetected?.found ?? 0) };
  }

  private lookFor(appearances: readonly Appearance[], picture: Picture): Redetection | undefined {
    for (const appearance of new Set(appearances)) {
      const offset = searchFor(appearance, picture);
      if (offset) return { appearance, offset };
    }
    return undefined;
  }

  /** `offset` is how far the subject is already known to have moved since `appearance`. */
  private weigh(appearance: Appearance, offset: Point, window: TrackingWindow, to: Picture): Evidence {
    const source = { ...window, box: shifted(window.box, { x: -offset.x, y: -offset.y }) };
    const from = pictureIn(source, appearance.picture);
    const seen = maskIn(source, appearance.mask);
    // An artist who has keyed small parts apart from the rest means them to be followed.
    if (appearance === this.key) this.keepsIslands ??= withoutIslands(seen) !== seen;
    const mask = appearance === this.key || this.keepsIslands ? seen : withoutIslands(seen);
    if (appearance === this.last || !this.palettes) {
      const { subject, background } = palettesOf(from, mask);
      this.palettes = {
        subject: mixPalettes((this.keyColours ??= subject), subject, SUBJECT_UPDATE),
        background: mixPalettes(this.palettes?.background ?? background, background, BACKGROUND_UPDATE),
      };
    }
    const guesses =
      appearance === this.last ? scaleMotions(this.motions, 1 / (1 << window.halvings)) : NO_MOTION;
    return weighEvidence({ from, mask, to }, this.palettes, guesses);
  }
}
