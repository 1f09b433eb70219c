import { InputError } from '../../errors';

/** Where stereo is watched, and the parallax that is comfortable there, in percent of the width. */
export interface Screen {
  readonly id: string;
  readonly label: string;
  /** For a headset, that of the screen that it shows. */
  readonly metresWide: number;
  readonly inFront: number;
  readonly behind: number;
}

export const METRES_BETWEEN_EYES = 0.065;

/** The TV's budget is Sky's broadcast rule. The wider screens' stop just short of divergence. */
export const screens: readonly Screen[] = [
  { id: 'phone', label: 'Phone', metresWide: 0.15, inFront: 2, behind: 3 },
  { id: 'tv', label: 'TV', metresWide: 1.22, inFront: 1, behind: 2 },
  { id: 'headset', label: 'Headset', metresWide: 4, inFront: 1.5, behind: 1.6 },
  { id: 'cinema', label: 'Cinema', metresWide: 10, inFront: 1.5, behind: 0.6 },
];
export const screenIds = screens.map(({ id }) => id);

export function screenOf(id = 'tv'): Screen {
  const screen = screens.find((candidate) => candidate.id === id);
  if (screen) return screen;
  throw new InputError(`There is no screen "${id}". Choose from ${screenIds.join(', ')}.`);
}

/** The parallax beyond which the eyes must turn outwards. */
export function divergenceOn({ metresWide }: Screen): number {
  return (100 * METRES_BETWEEN_EYES) / metresWide;
}
