import type { Frame } from '../../image/frame';
import { mixWords, OPAQUE } from '../../image/picture';
import { parallaxAt } from '../synthesis';
import type { Views } from '../views';
import { divergenceOn, type Screen } from './screens';

/** As words: orange, blue and magenta. */
const TOO_NEAR = 0x3c78ff;
const TOO_FAR = 0xffa862;
const DIVERGING = 0xff30ff;

/** The picture in grey, coloured where it is beyond the budget. */
export function budgetOverlay(views: Views, screen: Screen): Frame {
  const overlay = views.canvas(views.size, 'rgba');
  const rgb = views.rgb();
  const depths = views.depthFrame().floats();
  const source = rgb.words();
  const target = overlay.words();
  const { stereo } = views.scene;
  const divergence = divergenceOn(screen);
  for (let pixel = 0; pixel < target.length; pixel++) {
    const grey = OPAQUE | (((source[pixel] >> 8) & 255) * 0x010101);
    const parallax = parallaxAt(depths[pixel], stereo);
    const tint =
      parallax > divergence
        ? DIVERGING
        : parallax > screen.behind
          ? TOO_FAR
          : -parallax > screen.inFront
            ? TOO_NEAR
            : 0;
    target[pixel] = mixWords(grey, tint, tint ? 150 : 70);
  }
  return overlay;
}
