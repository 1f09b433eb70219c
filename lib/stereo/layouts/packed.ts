import { convertPixels, halvePixels } from '../../image/convert';
import { copyPixels, type Frame } from '../../image/frame';
import type { Size } from '../../image/geometry';
import { halfSize } from '../../image/picture';
import type { Layout, LayoutShader, Packing } from '../layout';
import type { Views } from '../views';

const ONE_TILE = { width: 1, height: 1 };

type Side = 'width' | 'height';

/** Two frames, one after the other along a side. With `isSqueezed`, each is first halved along it. */
export function joined(views: Views, frames: readonly Frame[], side: Side, isSqueezed = false): Frame {
  const each = { ...views.size, ...(isSqueezed && { [side]: halfSize(views.size)[side] }) };
  const both = views.canvas({ ...each, [side]: 2 * each[side] });
  frames.forEach((frame, index) => {
    const start = index * each[side];
    const part = both.window({
      ...each,
      left: side === 'width' ? start : 0,
      top: side === 'height' ? start : 0,
    });
    (isSqueezed ? halvePixels : convertPixels)(frame, part);
  });
  return both;
}

function interleaveRows(views: Views): Frame {
  const eyes = views.eyes();
  const rows = views.canvas();
  for (let top = 0; top < rows.height; top++) {
    const row = { left: 0, top, width: rows.width, height: 1 };
    copyPixels(eyes[top % 2].window(row), rows.window(row));
  }
  return rows;
}

function packed(
  names: Pick<Layout, 'id' | 'label' | 'summary' | 'isSqueezed'>,
  packing: Packing,
  nameTag: string | undefined,
  pack: (views: Views) => Frame,
  shader: LayoutShader,
): Layout {
  return {
    ...names,
    isForViewing: true,
    needsDepth: true,
    showsEyes: true,
    packing,
    tilesFor: () => (!names.isSqueezed && shader.sizeFor?.(ONE_TILE)) || ONE_TILE,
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
    (views) => joined(views, views.eyes(), 'width'),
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
    (views) => joined(views, views.eyes(), 'width', true),
    {
      phases: ['squeezed(p, ivec2(1, 0))'],
      sizeFor: ({ width, height }) => ({ width: width + (width & 1), height }),
    },
  ),
  packed(
    { id: 'tb', label: 'Top and bottom', summary: 'The left eye above the right, at full size' },
    'above',
    '_3D_TBF_Full_TB',
    (views) => joined(views, views.eyes(), 'height'),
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
    (views) => joined(views, views.eyes(), 'height', true),
    {
      phases: ['squeezed(p, ivec2(0, 1))'],
      sizeFor: ({ width, height }) => ({ width, height: height + (height & 1) }),
    },
  ),
  packed(
    { id: 'cross', label: 'Cross-eyed', summary: 'The right eye on the left, for free viewing' },
    'crossed',
    undefined,
    (views) => joined(views, views.eyes().reverse(), 'width'),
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

export const SPATIAL = 'spatial';

export const spatial: Layout = {
  id: SPATIAL,
  label: 'Apple spatial',
  summary: 'Spatial video or a spatial photo, for Apple Vision Pro. Other players show the left eye',
  isForViewing: false,
  needsDepth: true,
  showsEyes: true,
  projection: 'layers',
  compose: (views) => [joined(views, views.eyes(), 'width')],
};
