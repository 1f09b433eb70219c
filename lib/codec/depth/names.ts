/** Apart from the methods themselves, so that the command line can list them without loading them. */
export const depthMethodNames: readonly string[] = [
  'auto',
  'soft',
  'gso',
  'wavelet',
  'wavelet-nr',
  'surface',
];
export const USUAL_GROUP_FRAMES = 30;
