import { labelMap } from '../../depth/scene';
import { pictureIn, type Frame } from '../../image/frame';
import { greyPicture } from '../../image/picture';
import type { GreyStorage, Layout } from '../layout';
import type { Views } from '../views';
import { joined } from './packed';

function depthPicture(views: Views): Frame {
  const depth = views.depth();
  const grey = views.canvas(depth, 'rgba');
  greyPicture(depth, depth.data, 255, pictureIn(grey));
  return grey;
}

function masks(id: string, label: string, summary: string, storedAs: GreyStorage): Layout {
  const compose = (views: Views): Frame[] => {
    const { data } = labelMap(views.scene);
    const grey = views.canvas(views.scene, 'rgba');
    greyPicture(
      grey,
      storedAs === 'alpha' ? data.map((value) => (value ? 255 : 0)) : data,
      1,
      pictureIn(grey),
    );
    return [grey];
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
    tilesFor: () => ({ width: 2, height: 1 }),
    compose: (views) => [joined(views, [views.source, depthPicture(views)], 'width')],
  },
  masks('masks', 'Masks, grey', 'PNG frames of labels: 0 for none, k for region k', 'grey'),
  masks('masks-palette', 'Masks, palette', 'PNG frames with a colour for each region', 'palette'),
  masks('masks-alpha', 'Masks, alpha', 'PNG frames, opaque in every region that is shown', 'alpha'),
];
