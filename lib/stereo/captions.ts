// Subtitles that are drawn into each view.
import type { StereoSettings } from '../depth/scene';
import type { Frame } from '../image/frame';
import type { Box } from '../image/geometry';
import { BLACK, colourOfRgb, mixColours } from './colours';
import { displacementOf } from './synthesis';

/** Its box is in a frame that is `frameWidth` wide. */
export interface Caption extends Box {
  readonly frameWidth: number;
  /** How much of each pixel the letters cover, and their dark outline, from 0 to 255. */
  readonly letters: Uint8Array;
  readonly outline: Uint8Array;
}

/** Just nearer than any scene can be. It then hides nothing that seems to be in front of it, and it never moves in depth. */
const CAPTION_DEPTH = 1.05;

/** Over a view in the format of synthesis, which may be smaller than the caption's frame. */
export function drawCaption(view: Frame, caption: Caption, stereo: StereoSettings, viewpoint: number): void {
  const { gain, still } = displacementOf(view, stereo, viewpoint);
  const scale = Math.round(caption.frameWidth / view.width);
  const left = Math.round(caption.left / scale + gain * (CAPTION_DEPTH - still));
  const top = Math.round(caption.top / scale);
  const white = colourOfRgb(0xffffff);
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
