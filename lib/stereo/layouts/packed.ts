import { halfSize, halvePicture, pastePicture, type Picture } from '../../image/picture';
import type { Layout } from '../layout';
import type { Eye } from '../synthesis';
import type { Views } from '../views';

export function beside(views: Views, first: Picture, second: Picture): Picture {
  const both = views.canvas('layout', { width: first.width * 2, height: first.height });
  pastePicture(both, first, 0, 0);
  pastePicture(both, second, first.width, 0);
  return both;
}

function above(views: Views, first: Picture, second: Picture): Picture {
  const both = views.canvas('layout', { width: first.width, height: first.height * 2 });
  pastePicture(both, first, 0, 0);
  pastePicture(both, second, 0, first.height);
  return both;
}

function interleaveRows(views: Views): Picture {
  const rows = views.canvas('layout');
  const rowBytes = rows.width * 4;
  for (let y = 0; y < rows.height; y++) {
    rows.data.set(
      views.eye(y % 2 ? 'right' : 'left').data.subarray(y * rowBytes, (y + 1) * rowBytes),
      y * rowBytes,
    );
  }
  return rows;
}

function squeezed(views: Views, eye: Eye, side: 'width' | 'height'): Picture {
  const { width, height } = views.picture;
  return halvePicture(
    views.eye(eye),
    views.canvas(`half ${eye}`, { width, height, [side]: halfSize(views.picture)[side] }),
  );
}

function packed(id: string, label: string, summary: string, pack: (views: Views) => Picture): Layout {
  return { id, label, summary, isForViewing: true, needsDepth: true, compose: (views) => [pack(views)] };
}

/** Both eyes in one frame. */
export const packedLayouts: readonly Layout[] = [
  packed('sbs', 'Side by side', 'Both eyes at full size, for headsets', (views) =>
    beside(views, views.eye('left'), views.eye('right')),
  ),
  packed('half-sbs', 'Half side by side', 'Both eyes squeezed into one frame, for 3D TVs', (views) =>
    beside(views, squeezed(views, 'left', 'width'), squeezed(views, 'right', 'width')),
  ),
  packed('tb', 'Top and bottom', 'The left eye above the right, at full size', (views) =>
    above(views, views.eye('left'), views.eye('right')),
  ),
  packed('half-tb', 'Half top and bottom', 'The left eye above the right, in one frame', (views) =>
    above(views, squeezed(views, 'left', 'height'), squeezed(views, 'right', 'height')),
  ),
  packed('cross', 'Cross-eyed', 'The right eye on the left, for free viewing', (views) =>
    beside(views, views.eye('right'), views.eye('left')),
  ),
  {
    ...packed('rows', 'Alternate rows', 'The left eye on even rows, for passive screens', interleaveRows),
    isPixelExact: true,
  },
];
