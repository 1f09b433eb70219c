import type { Layout } from '../layout';

/** One eye at a time. */
export const singleEyeLayouts: readonly Layout[] = [
  {
    id: 'wiggle',
    label: 'Wiggle',
    summary: 'The two eyes in turn, which shows depth without glasses',
    isForViewing: true,
    needsDepth: true,
    showsEyes: true,
    compose: (views) => views.eyes(),
    shader: { phases: ['left(p)', 'right(p)'] },
  },
  ...(['left', 'right'] as const).map((eye): Layout => ({
    id: eye,
    label: eye === 'left' ? 'Left eye' : 'Right eye',
    summary: `The ${eye} eye alone`,
    isForViewing: true,
    needsDepth: true,
    showsEyes: true,
    compose: (views) => [views.eye(eye)],
    shader: { phases: [`${eye}(p)`] },
  })),
];
