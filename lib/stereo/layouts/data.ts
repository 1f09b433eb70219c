import { labelMap } from '../../depth/scene';
import { greyPicture, type Picture } from '../../image/picture';
import type { GreyStorage, Layout } from '../layout';
import type { Views } from '../views';
import { beside } from './packed';

function depthPicture(views: Views): Picture {
  return greyPicture(views.picture, views.depth().data, 255, views.canvas('depth'));
}

function masks(id: string, label: string, summary: string, storedAs: GreyStorage): Layout {
  const compose = ({ scene }: Views): Picture[] => {
    const { data } = labelMap(scene);
    return [greyPicture(scene, storedAs === 'alpha' ? data.map((value) => (value ? 255 : 0)) : data, 1)];
  };
  return { id, label, summary, isForViewing: false, needsDepth: false, isExact: true, storedAs, compose };
}

/** Depth and labels, for checking the work and for other tools. */
export const dataLayouts: readonly Layout[] = [
  {
    id: 'depth',
    label: 'Depth',
    summary: 'The depth map, white near',
    isForViewing: true,
    needsDepth: true,
    storedAs: 'grey',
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
  masks('masks', 'Masks, grey', 'PNG frames of labels: 0 for none, k for region k', 'grey'),
  masks('masks-palette', 'Masks, palette', 'PNG frames with a colour for each region', 'palette'),
  masks('masks-alpha', 'Masks, alpha', 'PNG frames, opaque in every region that is shown', 'alpha'),
];
