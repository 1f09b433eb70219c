import { edgesAndSurfaces } from './auto';
import { gso } from './gso';
import { pixelByPixel } from './lossless';
import type { DepthMethod } from './method';
import { surfaceMethod } from './surface';
import type { GreyCodec } from './surface/residual';
import { wavelet, waveletUnrefined } from './wavelet';

/** Where methods share a name, the encoder takes the better for each group of frames. */
export function depthMethods(hevc: GreyCodec): DepthMethod[] {
  return [edgesAndSurfaces, pixelByPixel, gso, wavelet, waveletUnrefined, surfaceMethod(hevc)];
}
