import { softnessOf } from '../../depth/edge-blur';
import { NEAREST } from '../../depth/pixels';
import { edgesAndSurfaces } from './auto';
import { gso } from './gso';
import { pixelByPixel } from './lossless';
import { peakOf, type DepthFormat, type DepthMap } from './map';
import type { DepthMethod } from './method';
import { softMaps } from './soft';
import { surfaceMethod } from './surface';
import type { GreyCodec } from './surface/residual';
import { wavelet, waveletUnrefined } from './wavelet';

export function depthMethods(hevc: GreyCodec): DepthMethod[] {
  return [edgesAndSurfaces, pixelByPixel, softMaps, gso, wavelet, waveletUnrefined, surfaceMethod(hevc)];
}

/** Those that a name stands for, in a group that starts with this map. The encoder takes the best of them. */
export function methodsToTry(
  name: string,
  hevc: GreyCodec,
  first: DepthMap,
  format: DepthFormat,
): DepthMethod[] {
  if (name !== 'auto') return depthMethods(hevc).filter((method) => method.name === name);
  const scale = NEAREST / peakOf(format);
  // Edges take long to find, and a soft map has none to find.
  const isSoft = softnessOf({ ...first, data: first.data.map((level) => level * scale) }) === 1;
  return isSoft ? [softMaps, pixelByPixel] : [edgesAndSurfaces, softMaps, pixelByPixel];
}
