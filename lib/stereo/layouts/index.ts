import { InputError } from '../../errors';
import type { Layout } from '../layout';
import { anaglyph } from './anaglyph';
import { dataLayouts } from './data';
import { packedLayouts, spatial } from './packed';
import { quiltOf } from './quilt';
import { singleEyeLayouts } from './single';
import { smoothWiggleOf } from './smooth-wiggle';
import { vr180 } from './vr180';

export const layouts: readonly Layout[] = [
  anaglyph,
  ...packedLayouts,
  spatial,
  vr180,
  ...singleEyeLayouts,
  smoothWiggleOf(),
  quiltOf(8, 6),
  ...dataLayouts,
];

export const viewingLayouts = layouts.filter(({ isForViewing }) => isForViewing);

export function layoutOf(id: string): Layout {
  const layout = layouts.find((candidate) => candidate.id === id);
  if (layout) return layout;
  throw new InputError(
    `There is no format "${id}". Choose from ${layouts.map((known) => known.id).join(', ')}.`,
  );
}
