import type { DepthSettings } from './settings';

/** How often a network is run. Between its key frames, depth is carried along the flow. */
export interface Pace {
  readonly id: string;
  readonly label: string;
  readonly summary: string;
  /** Of the size that the model is meant for. */
  readonly sizeShare: number;
  /** In frames, from one key to the next. */
  readonly leastGap: number;
  readonly mostGap: number;
  /** A key is due once this share of the picture cannot be followed from the last. */
  readonly lostShare: number;
  /** For telling the time that it will take. */
  readonly usualGap: number;
}

export const paces: readonly Pace[] = [
  {
    id: 'draft',
    label: 'Draft',
    summary: 'Coarser, and run every 4 to 24 frames',
    sizeShare: 0.55,
    leastGap: 4,
    mostGap: 24,
    lostShare: 0.14,
    usualGap: 10,
  },
  {
    id: 'normal',
    label: 'Normal',
    summary: 'Run every 2 to 12 frames, as the motion needs',
    sizeShare: 1,
    leastGap: 2,
    mostGap: 12,
    lostShare: 0.07,
    usualGap: 5,
  },
  {
    id: 'every-frame',
    label: 'Every frame',
    summary: 'For fast action',
    sizeShare: 1,
    leastGap: 1,
    mostGap: 1,
    lostShare: 0,
    usualGap: 1,
  },
];

export const USUAL_PACE = 'normal';

export function paceNamed(id: string): Pace {
  return paces.find((pace) => pace.id === id) ?? paceNamed(USUAL_PACE);
}

export function settingsAt({ sizeShare }: Pace, settings: DepthSettings): DepthSettings {
  return { ...settings, size: Math.round(settings.size * sizeShare) };
}
