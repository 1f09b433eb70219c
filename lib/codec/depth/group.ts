import { pixelByPixel } from './lossless';
import { peakOf, type DepthFormat, type DepthMap } from './map';
import type { Attempt, DepthMethod } from './method';
import { isBetter, isWithin, searchCoarseness, type Limit } from './search';

export interface CodedGroup extends Attempt {
  readonly method: DepthMethod;
}

/** A method that codes every pixel is tried only once another has needed this many bits for each. */
const LEAST_PIXEL_BITS = 0.1;

/**
 * The best that any of `methods` makes of a group within the limit. If none is fine enough, it is coded without
 * loss. If none is small enough, the result is the smallest.
 */
export async function codeGroup(
  maps: readonly DepthMap[],
  format: DepthFormat,
  methods: readonly DepthMethod[],
  limit: Limit,
  onTry?: () => unknown,
): Promise<CodedGroup> {
  const isLossless = 'mostError' in limit && limit.mostError === 0;
  const tried: CodedGroup[] = [];
  const isCheap = (group: CodedGroup): boolean =>
    isWithin(group, limit) &&
    8 * ('mostBytes' in limit ? limit.mostBytes : group.bytes.length) <
      LEAST_PIXEL_BITS * maps.length * maps[0].data.length;
  for (const method of isLossless && methods.includes(pixelByPixel) ? [pixelByPixel] : methods) {
    if (method !== pixelByPixel || !tried.some(isCheap))
      tried.push({
        method,
        ...(await searchCoarseness(
          method.prepare(maps, format),
          limit,
          method.finest,
          peakOf(format),
          onTry,
        )),
      });
  }
  const within = tried.filter((group) => isWithin(group, limit));
  if (within.length > 0) return within.reduce((best, group) => (isBetter(group, best, limit) ? group : best));
  if ('mostError' in limit) return codeGroup(maps, format, [pixelByPixel], { mostError: 0 });
  return tried.reduce((best, group) => (group.bytes.length < best.bytes.length ? group : best));
}
