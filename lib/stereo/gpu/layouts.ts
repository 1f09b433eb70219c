import type { Size } from '../../image/geometry';

interface GpuLayout {
  /** Its colour at `p`, in GLSL, for each of its pictures. */
  readonly phases: readonly string[];
  /** Given an eye's. Without it, the same. */
  readonly sizeFor?: (size: Size) => Size;
}

const wide = ({ width, height }: Size): Size => ({ width: 2 * width, height });

/** The layouts that the GPU can draw, by id. Any other is drawn by the CPU. */
export const gpuLayouts: Readonly<Record<string, GpuLayout | undefined>> = {
  anaglyph: { phases: ['dubois(light(left(p)), light(right(p)))'] },
  sbs: { phases: ['p.x < size.x ? left(p) : right(p - ivec2(size.x, 0))'], sizeFor: wide },
  cross: { phases: ['p.x < size.x ? right(p) : left(p - ivec2(size.x, 0))'], sizeFor: wide },
  tb: {
    phases: ['p.y < size.y ? left(p) : right(p - ivec2(0, size.y))'],
    sizeFor: ({ width, height }) => ({ width, height: 2 * height }),
  },
  'half-sbs': {
    phases: ['squeezed(p, ivec2(1, 0))'],
    sizeFor: ({ width, height }) => ({ width: width + (width & 1), height }),
  },
  'half-tb': {
    phases: ['squeezed(p, ivec2(0, 1))'],
    sizeFor: ({ width, height }) => ({ width, height: height + (height & 1) }),
  },
  rows: { phases: ['(p.y & 1) == 0 ? left(p) : right(p)'] },
  wiggle: { phases: ['left(p)', 'right(p)'] },
  left: { phases: ['left(p)'] },
  right: { phases: ['right(p)'] },
};
