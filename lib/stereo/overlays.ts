import type { StereoSettings } from '../depth/scene';
import type { Frame } from '../image/frame';
import { wholeBox } from '../image/geometry';
import { BLACK, colourOfRgb, mixColours } from './colours';
import type { Eye } from './synthesis';
import { INVENTED, type View } from './view';

/** As words of RGB. Both stay visible through red and cyan glasses. */
export const INVENTED_TINT = 0xff30ff;
const OTHER_FRAME_TINT = 0x30ffb0;
/** In 256ths. */
export const TINT_SHARE = 170;

/** In pixels. */
export function windowWidth(eye: Eye, { leftWindow, rightWindow }: StereoSettings, width: number): number {
  return Math.round(((eye === 'left' ? leftWindow : rightWindow) * width) / 100);
}

/** Draws the eye's floating window over its picture, at the side of the active area. */
export function drawWindow(frame: Frame, eye: Eye, stereo: StereoSettings, active = wholeBox(frame)): Frame {
  const { width, height } = frame;
  const colours = frame.words();
  const strip = windowWidth(eye, stereo, width);
  const left = eye === 'left' ? active.left : Math.max(0, active.left + active.width - strip);
  for (let y = 0; y < height && strip > 0; y++)
    colours.fill(BLACK, y * width + left, y * width + left + strip);
  return frame;
}

/** Black on both sides of the active area. */
export function drawSideBars(frame: Frame, active = wholeBox(frame)): void {
  const { width, height } = frame;
  const colours = frame.words();
  for (let y = 0; y < height && active.width < width; y++)
    colours
      .fill(BLACK, y * width, y * width + active.left)
      .fill(BLACK, y * width + active.left + active.width, (y + 1) * width);
}

export function tintFilled(view: View): void {
  const colours = view.colours.words();
  const filled = view.filled.bytes();
  const [invented, fromOtherFrame] = [INVENTED_TINT, OTHER_FRAME_TINT].map(colourOfRgb);
  for (let pixel = 0; pixel < colours.length; pixel++) {
    const how = filled[pixel];
    if (how)
      colours[pixel] = mixColours(colours[pixel], how === INVENTED ? invented : fromOtherFrame, TINT_SHARE);
  }
}
