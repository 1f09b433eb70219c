// Subtitles that are drawn into each view.
import type { StereoSettings } from '../depth/scene';
import type { Frame } from '../image/frame';
import { wholeBox, type Box } from '../image/geometry';
import type { Plane } from '../image/plane';
import { BLACK, colourOfRgb, mixColours } from './colours';
import { parallaxAt } from './synthesis';

/** Its box is in a frame that is `frameWidth` wide. */
export interface Caption extends Box {
  readonly frameWidth: number;
  /** How much of each pixel the letters cover, and their dark outline, from 0 to 255. */
  readonly letters: Uint8Array;
  readonly outline: Uint8Array;
  /** In percent of the width. It is planned for all the time that the words show, so that they hold still. */
  readonly parallax: number;
  /** The letters' luma, from 0 to 1. Without it, 1. */
  readonly white?: number;
}

/** The caption's own parallax, unless something under it on this frame is nearer than was planned for. `shown` is the part of `depth` that it is placed in. */
export function parallaxOver(
  caption: Caption,
  depth: Plane,
  stereo: StereoSettings,
  shown: Box = wholeBox(depth),
): number {
  const scale = shown.width / caption.frameWidth;
  const left = shown.left + Math.max(0, Math.floor(scale * caption.left));
  const right = Math.min(depth.width, left + Math.ceil(scale * caption.width));
  const top = shown.top + Math.max(0, Math.floor(scale * caption.top));
  let nearest = 0;
  for (let y = top; y < Math.min(depth.height, top + scale * caption.height); y++)
    for (let x = left; x < right; x++) nearest = Math.max(nearest, depth.data[y * depth.width + x]);
  return Math.min(caption.parallax, parallaxAt(nearest, stereo));
}

/** Over a view in the format of synthesis, which may be smaller than the caption's frame. */
export function drawCaption(view: Frame, caption: Caption, parallax: number, viewpoint: number): void {
  const scale = Math.round(caption.frameWidth / view.width);
  // Rounded away from the screen, and alike in both eyes.
  const shift = Math.sign(viewpoint) * Math.floor((Math.abs(viewpoint) * parallax * view.width) / 200 + 1e-6);
  const left = Math.round(caption.left / scale) + shift;
  const top = Math.round(caption.top / scale);
  const white = colourOfRgb(0x010101 * Math.round(255 * (caption.white ?? 1)));
  const colours = view.words();
  function coverAt(cover: Uint8Array, x: number, y: number): number {
    let sum = 0;
    for (let row = scale * y; row < scale * (y + 1); row++)
      for (let column = scale * x; column < scale * (x + 1); column++)
        sum += cover[row * caption.width + column];
    return Math.round((256 * sum) / (255 * scale * scale));
  }
  for (let y = Math.max(0, -top); y < Math.min(Math.floor(caption.height / scale), view.height - top); y++) {
    for (
      let x = Math.max(0, -left);
      x < Math.min(Math.floor(caption.width / scale), view.width - left);
      x++
    ) {
      const at = (top + y) * view.width + left + x;
      const outline = coverAt(caption.outline, x, y);
      if (outline > 0)
        colours[at] = mixColours(
          mixColours(colours[at], BLACK, outline),
          white,
          coverAt(caption.letters, x, y),
        );
    }
  }
}
