import { pictureIn, type Frame } from '../image/frame';
import { forEachRun, maskBounds } from '../image/mask';
import type { Shot } from '../project/document';
import { budgetOverlay } from '../stereo/comfort/overlay';
import type { Screen } from '../stereo/comfort/screens';
import { layoutOf } from '../stereo/layouts';
import type { Views } from '../stereo/views';

/** What the editor's viewer can show. */
export interface ViewMode {
  readonly id: string;
  readonly label: string;
  readonly needsDepth: boolean;
  /** Outlines drawn over stereo would lie on the screen's plane and spoil it. */
  readonly isStereo: boolean;
  /** How many pictures wide it is. Tools work on the first. */
  readonly span: number;
  /** Its viewpoint moves with the pointer. */
  readonly followsPointer?: boolean;
  compose(views: Views, setting: ViewSetting): Frame[];
}

interface ViewSetting {
  readonly shot: Shot;
  readonly screen: Screen;
  readonly viewpoint?: number;
}

/** Each region in its colour, over a dim grey copy of the picture. */
function matte(views: Views, { shot }: ViewSetting): Frame[] {
  const out = views.canvas(views.size, 'rgba');
  const source = views.rgb().bytes();
  const { data } = pictureIn(out);
  for (let at = 0; at < data.length; at += 4) {
    data[at] = data[at + 1] = data[at + 2] = (source[at] + 2 * source[at + 1] + source[at + 2]) >> 4;
    data[at + 3] = 255;
  }
  for (const { mask, label } of views.scene.regions) {
    const bounds = maskBounds(mask);
    if (!bounds) continue;
    const colour = parseInt(shot.regions[label - 1].colour.slice(1), 16);
    const tint = [colour >> 16, (colour >> 8) & 255, colour & 255];
    forEachRun(mask, bounds, (y, start, end) => {
      for (let at = (y * out.width + start) * 4; at < (y * out.width + end) * 4; at += 4) {
        for (let channel = 0; channel < 3; channel++)
          data[at + channel] = (tint[channel] * (384 + source[at + 1])) / 640;
      }
    });
  }
  return [out];
}

/** Depth as a colour from blue to orange, lit from the top left so that slight volume shows, over a trace of the picture. */
function relief(views: Views): Frame[] {
  const out = views.canvas(views.size, 'rgba');
  const map = views.depthFrame();
  const source = views.rgb().bytes();
  const depths = map.floats();
  const { width, data } = pictureIn(out);
  for (let pixel = 0, at = 0; pixel < depths.length; pixel++, at += 4) {
    const depth = depths[pixel];
    const slope = (depths[Math.min(pixel + width + 1, depths.length - 1)] - depth) * width;
    const light = (120 + 0.35 * source[at + 1]) * (1 + (0.55 * slope) / (1 + Math.abs(slope)));
    data[at] = light * (0.1 + 1.5 * depth);
    data[at + 1] = light * (0.2 + depth * (2.6 - 2.1 * depth));
    data[at + 2] = light * (1.1 - depth);
    data[at + 3] = 255;
  }
  return [out];
}

function fromLayout(id: string, { isStereo = true, span = 1 } = {}): ViewMode {
  const layout = layoutOf(id);
  return {
    id,
    label: layout.label,
    needsDepth: true,
    isStereo,
    span,
    compose: (views) => layout.compose(views),
  };
}

export const viewModes: readonly ViewMode[] = [
  {
    id: 'source',
    label: 'Source',
    needsDepth: false,
    isStereo: false,
    span: 1,
    compose: (views) => [views.source],
  },
  { id: 'matte', label: 'Matte', needsDepth: false, isStereo: false, span: 1, compose: matte },
  fromLayout('depth', { isStereo: false }),
  fromLayout('anaglyph'),
  fromLayout('sbs', { span: 2 }),
  fromLayout('wiggle'),
  {
    id: 'around',
    label: 'Look around',
    needsDepth: true,
    isStereo: true,
    span: 1,
    followsPointer: true,
    compose: (views, { viewpoint = 0 }) => [views.viewFrom(viewpoint)],
  },
  {
    id: 'budget',
    label: 'Budget',
    needsDepth: true,
    isStereo: false,
    span: 1,
    compose: (views, { screen }) => [budgetOverlay(views, screen)],
  },
  { id: 'relief', label: 'Relief', needsDepth: true, isStereo: false, span: 1, compose: relief },
];

export function viewModeOf(id: string): ViewMode {
  return viewModes.find((mode) => mode.id === id) ?? viewModes[0];
}
