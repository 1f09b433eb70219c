import type { StereoSettings } from '../depth/scene';
import { wholeBox } from '../image/geometry';
import { mixWords, OPAQUE, wordsOf, type Picture } from '../image/picture';
import type { Eye } from './synthesis';
import { INVENTED, type View } from './view';

/** As words. Both stay visible through red and cyan glasses. */
export const INVENTED_TINT = 0xff30ff;
const OTHER_FRAME_TINT = 0x30ffb0;
/** In 256ths. */
export const TINT_SHARE = 170;

/** In pixels. */
export function windowWidth(eye: Eye, { leftWindow, rightWindow }: StereoSettings, width: number): number {
  return Math.round(((eye === 'left' ? leftWindow : rightWindow) * width) / 100);
}

/** Draws the eye's floating window over its picture, at the side of the active area. */
export function withWindow(
  picture: Picture,
  eye: Eye,
  stereo: StereoSettings,
  active = wholeBox(picture),
): Picture {
  const { width, height } = picture;
  const colours = wordsOf(picture);
  const strip = windowWidth(eye, stereo, width);
  const left = eye === 'left' ? active.left : Math.max(0, active.left + active.width - strip);
  for (let y = 0; y < height && strip > 0; y++)
    colours.fill(OPAQUE, y * width + left, y * width + left + strip);
  return picture;
}

export function withFilledTinted({ picture, filled }: View): Picture {
  const colours = wordsOf(picture);
  for (let pixel = 0; pixel < colours.length; pixel++) {
    const how = filled.data[pixel];
    if (how)
      colours[pixel] = mixWords(
        colours[pixel],
        how === INVENTED ? INVENTED_TINT : OTHER_FRAME_TINT,
        TINT_SHARE,
      );
  }
  return picture;
}
