import type { Frame } from '../../image/frame';
import type { Size } from '../../image/geometry';
import { BLACK, mixColours } from '../colours';
import { METRES_BETWEEN_EYES, screenOf } from '../comfort/screens';
import type { Layout } from '../layout';

/** The film hangs this far off, as wide as the screen that a fit for a headset is made for. */
export const VR_SCREEN_METRES_AWAY = 3.5;
const SCREEN_METRES = screenOf('headset').metresWide;
/** Of each eye's square, over the film's longer side: what keeps all its detail in the middle. */
const SIDE_OVER_FILM = (Math.PI * VR_SCREEN_METRES_AWAY) / SCREEN_METRES;
/** Headsets decode 5760 by 2880, and not all do more. */
const LONGEST_SIDE = 2880;
const BLOCK = 16;

const longerOf = ({ width, height }: Size): number => Math.max(width, height);

/** Draws an eye's view where that eye would see it on the screen. `eyeX` is in metres from the middle of the head. */
function project(view: Frame, both: Frame, left: number, eyeX: number): void {
  const { width, height } = view;
  const side = both.height;
  const pixelsAMetre = longerOf(view) / SCREEN_METRES;
  const focal = VR_SCREEN_METRES_AWAY * pixelsAMetre;
  const angleAt = (at: number): number => Math.PI * ((at + 0.5) / side - 0.5);
  const tangents = Float64Array.from({ length: side }, (_, at) => Math.tan(angleAt(at)));
  const columns = tangents.map((tangent) => focal * tangent + eyeX * pixelsAMetre + (width - 1) / 2);
  const stretches = tangents.map((tangent) => focal * Math.hypot(1, tangent));
  const first = columns.findIndex((x) => x > -1);
  const last = columns.findLastIndex((x) => x < width);
  const source = view.words();
  const target = both.words();
  const at = (x: number, y: number): number =>
    x < 0 || y < 0 || x >= width || y >= height ? BLACK : source[y * width + x];
  for (let row = 0; row < side; row++) {
    for (let column = first; column <= last; column++) {
      const y = stretches[column] * tangents[row] + (height - 1) / 2;
      if (y <= -1 || y >= height) continue;
      const x0 = Math.floor(columns[column]);
      const y0 = Math.floor(y);
      const across = Math.round(256 * (columns[column] - x0));
      target[row * both.width + left + column] = mixColours(
        mixColours(at(x0, y0), at(x0 + 1, y0), across),
        mixColours(at(x0, y0 + 1), at(x0 + 1, y0 + 1), across),
        Math.round(256 * (y - y0)),
      );
    }
  }
}

/** Each eye's half of a sphere, equirectangular and side by side, with the film as a screen in the dark. */
export const vr180: Layout = {
  id: 'vr180',
  label: 'VR180',
  summary: 'The film as a screen in front of the viewer, for players that expect half a sphere',
  isForViewing: false,
  needsDepth: true,
  packing: 'beside',
  projection: 'half sphere',
  showsEyes: true,
  tilesFor: (size) => ({
    width: (2 * SIDE_OVER_FILM * longerOf(size)) / size.width,
    height: (SIDE_OVER_FILM * longerOf(size)) / size.height,
  }),
  nameTag: () => '_VR180_LR_180x180_3dh',
  compose(whole) {
    const wanted = SIDE_OVER_FILM * longerOf(whole.size);
    const side = BLOCK * Math.max(1, Math.floor(Math.min(LONGEST_SIDE, wanted) / BLOCK));
    // Bilinear samples that lie far apart would shimmer.
    const views = whole.halved(Math.max(0, Math.round(Math.log2(wanted / side))));
    const eyes = views.eyes();
    const both = views.canvas({ width: 2 * side, height: side });
    both.words().fill(BLACK);
    eyes.forEach((eye, index) => project(eye, both, index * side, (index - 0.5) * METRES_BETWEEN_EYES));
    return [both];
  },
};
