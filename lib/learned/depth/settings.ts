/** What a depth network wants of its input, and what it gives. */
export interface DepthSettings {
  /** In pixels: of the picture's shorter side, its longer, or both. A network with a fixed input overrides it. */
  readonly size: number;
  readonly fits: (typeof FITS)[number];
  /** Each side is rounded to a multiple of this. */
  readonly multiple: number;
  readonly normalization: keyof typeof NORMALIZATIONS;
  /** In disparity, more is nearer. `negated` is disparity the other way up. */
  readonly output: (typeof OUTPUTS)[number];
}

export const FITS = ['shorter', 'longer', 'both'] as const;
export const OUTPUTS = ['disparity', 'distance', 'negated'] as const;
/** For red, green and blue from 0 to 1: what is taken off, and what that is divided by. */
export const NORMALIZATIONS = {
  imagenet: { mean: [0.485, 0.456, 0.406], spread: [0.229, 0.224, 0.225] },
  signed: { mean: [0.5, 0.5, 0.5], spread: [0.5, 0.5, 0.5] },
  unit: { mean: [0, 0, 0], spread: [1, 1, 1] },
  bytes: { mean: [0, 0, 0], spread: [1 / 255, 1 / 255, 1 / 255] },
};
export const INPUT_SIDES = { min: 16, max: 2048 };

export interface DepthPreset {
  readonly id: string;
  readonly label: string;
  /** Matches the names that its files are published under. */
  readonly fileName: RegExp;
  readonly settings: DepthSettings;
}

const MIDAS = { fits: 'both', multiple: 32, output: 'disparity' } as const;

/**
 * From `image2tensor` in Depth Anything V2's dpt.py, and from MiDaS's hubconf.py and tf/make_onnx_model.py. The
 * ONNX files that MiDaS 2.1 publishes normalize their own input, which its PyTorch weights do not.
 */
export const depthPresets: readonly DepthPreset[] = [
  {
    id: 'depth-anything-v2',
    label: 'Depth Anything V2',
    fileName: /^(?!.*metric).*depth.?anything/i,
    settings: { size: 518, fits: 'shorter', multiple: 14, normalization: 'imagenet', output: 'disparity' },
  },
  {
    id: 'depth-anything-v2-metric',
    label: 'Depth Anything V2, metric',
    fileName: /depth.?anything.*metric/i,
    settings: { size: 518, fits: 'shorter', multiple: 14, normalization: 'imagenet', output: 'distance' },
  },
  {
    id: 'midas-small',
    label: 'MiDaS 2.1, small',
    fileName: /model-small|midas.*small/i,
    settings: { ...MIDAS, size: 256, normalization: 'unit' },
  },
  {
    id: 'midas-dpt',
    label: 'MiDaS 3, DPT',
    fileName: /dpt/i,
    settings: { ...MIDAS, size: 384, normalization: 'signed' },
  },
  {
    id: 'midas',
    label: 'MiDaS 2.1',
    fileName: /model-f[0-9a-f]{7}|midas/i,
    settings: { ...MIDAS, size: 384, normalization: 'unit' },
  },
];

export function presetNamed(id: string | undefined): DepthPreset {
  return depthPresets.find((preset) => preset.id === id) ?? depthPresets[0];
}

/** A name tells what a model wants of its input. What it gives is found by trying it. */
export function presetForFile(name: string): DepthPreset {
  return depthPresets.find(({ fileName }) => fileName.test(name)) ?? depthPresets[0];
}
