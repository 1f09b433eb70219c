import type { Box, Size } from './geometry';

/** Where the depth of an RGB-D picture may lie, from the most usual. */
export const HALVES = ['right', 'left', 'bottom', 'top'] as const;
export type Half = (typeof HALVES)[number];

export const OTHER_HALF: Readonly<Record<Half, Half>> = {
  right: 'left',
  left: 'right',
  bottom: 'top',
  top: 'bottom',
};

export function isHalf(name: string | undefined): name is Half {
  return HALVES.includes(name as Half);
}

export function halfBox(size: Size, half: Half): Box {
  const isBeside = half === 'right' || half === 'left';
  const width = isBeside ? Math.max(1, size.width >> 1) : size.width;
  const height = isBeside ? size.height : Math.max(1, size.height >> 1);
  return {
    left: half === 'right' ? size.width - width : 0,
    top: half === 'bottom' ? size.height - height : 0,
    width,
    height,
  };
}
