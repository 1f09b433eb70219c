import { copyPixels } from '../../image/frame';
import { mix } from '../../image/geometry';
import { halfSize } from '../../image/picture';
import type { Layout } from '../layout';
import type { Views } from '../views';

/** The outermost viewpoints. A viewer's eyes are several views apart, so the cone is wider than a stereo pair. */
const WIDEST = 3;
const LONGEST_SIDE = 6144;

function shrunkToFit(views: Views, columns: number, rows: number): Views {
  let size = views.size;
  let halvings = 0;
  for (; Math.max(size.width * columns, size.height * rows) > LONGEST_SIDE; halvings++) size = halfSize(size);
  return views.halved(halvings);
}

/** A Looking Glass quilt: the leftmost view at the bottom left, and the rightmost at the top right. */
export function quiltOf(columns: number, rows: number): Layout {
  const count = columns * rows;
  return {
    id: 'quilt',
    label: 'Quilt',
    summary: `${count} views in a grid, for a Looking Glass`,
    isForViewing: false,
    needsDepth: true,
    tilesFor: () => ({ width: columns, height: rows }),
    nameTag: ({ width, height }) => `_qs${columns}x${rows}a${Number((width / height).toFixed(3))}`,
    compose(whole) {
      // Exemplars are chosen afresh in each view, which would shimmer as the viewer moves.
      const views = shrunkToFit(whole, columns, rows).with(
        whole.options.effort === 'best' ? { effort: 'fine' } : {},
      );
      const { width, height } = views.size;
      const quilt = views.canvas({ width: width * columns, height: height * rows });
      const tile = views.canvas();
      for (let view = 0; view < count; view++) {
        const viewpoint = count > 1 ? mix(-WIDEST, WIDEST, view / (count - 1)) : 0;
        const top = (rows - 1 - Math.floor(view / columns)) * height;
        copyPixels(
          views.viewFrom(viewpoint, tile),
          quilt.window({ left: (view % columns) * width, top, width, height }),
        );
      }
      return [quilt];
    },
  };
}
