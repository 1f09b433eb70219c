import type { Size } from '../../image/geometry';
import { halfSize, halvePicture, pastePicture, type Picture } from '../../image/picture';
import type { Layout, LayoutShader, Packing } from '../layout';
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

function packed(
  names: Pick<Layout, 'id' | 'label' | 'summary' | 'isSqueezed'>,
  packing: Packing,
  nameTag: string | undefined,
  pack: (views: Views) => Picture,
  shader: LayoutShader,
): Layout {
  return {
    ...names,
    isForViewing: true,
    needsDepth: true,
    showsEyes: true,
    packing,
    isPixelExact: packing === 'rows',
    nameTag: nameTag === undefined ? undefined : () => nameTag,
    compose: (views) => [pack(views)],
    shader,
  };
}

const wide = ({ width, height }: Size): Size => ({ width: 2 * width, height });

/** Both eyes in one frame. */
export const packedLayouts: readonly Layout[] = [
  packed(
    { id: 'sbs', label: 'Side by side', summary: 'Both eyes at full size, for headsets' },
    'beside',
    '_3D_LRF_Full_SBS',
    (views) => beside(views, views.eye('left'), views.eye('right')),
    { phases: ['p.x < size.x ? left(p) : right(p - ivec2(size.x, 0))'], sizeFor: wide },
  ),
  packed(
    {
      id: 'half-sbs',
      label: 'Half side by side',
      summary: 'Both eyes squeezed into one frame, for 3D TVs',
      isSqueezed: true,
    },
    'beside',
    '.3D.HSBS',
    (views) => beside(views, squeezed(views, 'left', 'width'), squeezed(views, 'right', 'width')),
    {
      phases: ['squeezed(p, ivec2(1, 0))'],
      sizeFor: ({ width, height }) => ({ width: width + (width & 1), height }),
    },
  ),
  packed(
    { id: 'tb', label: 'Top and bottom', summary: 'The left eye above the right, at full size' },
    'above',
    '_3D_TBF_Full_TB',
    (views) => above(views, views.eye('left'), views.eye('right')),
    {
      phases: ['p.y < size.y ? left(p) : right(p - ivec2(0, size.y))'],
      sizeFor: ({ width, height }) => ({ width, height: 2 * height }),
    },
  ),
  packed(
    {
      id: 'half-tb',
      label: 'Half top and bottom',
      summary: 'The left eye above the right, in one frame',
      isSqueezed: true,
    },
    'above',
    '.3D.HTAB.HOU',
    (views) => above(views, squeezed(views, 'left', 'height'), squeezed(views, 'right', 'height')),
    {
      phases: ['squeezed(p, ivec2(0, 1))'],
      sizeFor: ({ width, height }) => ({ width, height: height + (height & 1) }),
    },
  ),
  packed(
    { id: 'cross', label: 'Cross-eyed', summary: 'The right eye on the left, for free viewing' },
    'crossed',
    undefined,
    (views) => beside(views, views.eye('right'), views.eye('left')),
    { phases: ['p.x < size.x ? right(p) : left(p - ivec2(size.x, 0))'], sizeFor: wide },
  ),
  packed(
    {
      id: 'rows',
      label: 'Alternate rows',
      summary: 'The left eye on even rows, for passive screens',
      isSqueezed: true,
    },
    'rows',
    undefined,
    interleaveRows,
    { phases: ['(p.y & 1) == 0 ? left(p) : right(p)'] },
  ),
];
