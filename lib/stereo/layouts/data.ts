import { labelMap } from '../../depth/scene';
import { greyPicture, type Picture } from '../../image/picture';
import type { Layout } from '../layout';
import type { Views } from '../views';
import { beside } from './packed';

function depthPicture(views: Views): Picture {
  return greyPicture(views.picture, views.depth().data, 255, views.canvas('depth'));
}

/** Depth and labels, for checking the work and for other tools. */
export const dataLayouts: readonly Layout[] = [
  {
    id: 'depth',
    label: 'Depth',
    summary: 'The depth map, white near',
    isForViewing: true,
    needsDepth: true,
    isGrey: true,
    compose: (views) => [depthPicture(views)],
  },
  {
    id: 'rgbd',
    label: 'Colour and depth',
    summary: 'The picture beside its depth map',
    isForViewing: false,
    needsDepth: true,
    compose: (views) => [beside(views, views.picture, depthPicture(views))],
  },
  {
    id: 'masks',
    label: 'Masks',
    summary: 'Grey labels: 0 for none, k for region k',
    isForViewing: false,
    needsDepth: false,
    isGrey: true,
    isExact: true,
    compose: ({ scene }) => [greyPicture(scene, labelMap(scene).data, 1)],
  },
];
