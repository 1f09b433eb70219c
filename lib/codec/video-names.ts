/** Each codec that Relievo writes, with the extensions of the files that can hold it, the usual one first. */
export const codecExtensions = {
  h264: ['.mp4', '.m4v', '.mkv', '.mov'],
  hevc: ['.mp4', '.m4v', '.mkv', '.mov'],
  av1: ['.mp4', '.mkv'],
  prores: ['.mov', '.mkv'],
  ffv1: ['.mkv'],
};
export type CodecName = keyof typeof codecExtensions;
export const codecNames = Object.keys(codecExtensions) as CodecName[];
