import { DepthCarrier, mixCarried, type Carried, type DepthKey } from '../../depth/carry/carrier';
import { guideOf, type Guide } from '../../depth/carry/dense-flow';
import { mended } from '../../depth/carry/mend';
import { mapOfPlane, NEAREST, planeOfMap, type DepthMap } from '../../depth/pixels';
import type { Picture } from '../../image/picture';
import { resizedPlane, type Plane } from '../../image/plane';
import type { DepthNetwork } from './network';
import type { Pace } from './paces';
import { scaledAnew, scaledLike } from './steady-scale';

/** Under this trust, a pixel has been lost. Fine texture that is followed well enough still matches poorly, so it is low. */
const LOST = 0.0003;

interface Passed {
  readonly guide: Guide;
  /** From the key before. */
  readonly carried: Carried;
}

/** In 12 bits, as a network's lowest ones are noise, and would take much of the room on disk. */
function storable(depth: Plane): DepthMap {
  const map = mapOfPlane(depth);
  const { data } = map;
  for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = Math.min(NEAREST, data[pixel] + 8) & ~15;
  return map;
}

function lostShareOf({ trust: { data } }: Carried): number {
  let lost = 0;
  for (let pixel = 0; pixel < data.length; pixel++) if (data[pixel] < LOST) lost++;
  return lost / data.length;
}

/**
 * Depth for the pictures of one shot, which may run backwards, at their own size. The network sees only key frames.
 * Each run of maps that is given ends on a key, so work can go on from there: with `known`, the first picture is of
 * that key, and its map is not given again.
 */
export async function* draftedRuns(
  network: Pick<DepthNetwork, 'disparityOf'>,
  pictures: AsyncIterable<Picture>,
  { leastGap, mostGap, lostShare }: Pace,
  known?: DepthMap,
): AsyncGenerator<DepthMap[], void> {
  let carrier: DepthCarrier | undefined;
  let passed: Passed[] = [];

  /** From the map as it is stored, so that work which goes on later gives the same. */
  function startFrom(guide: Guide, map: DepthMap): DepthKey {
    const key = { guide, depth: planeOfMap(map) };
    carrier = new DepthCarrier(key);
    return key;
  }

  async function runUpToNewKey(): Promise<DepthMap[]> {
    const gap = passed.length;
    const { guide, carried } = passed[gap - 1];
    const raw = resizedPlane(await network.disparityOf(guide.picture), guide.picture);
    const maps = [storable(scaledLike(raw, carried, gap))];
    const backwards = new DepthCarrier(startFrom(guide, maps[0]));
    for (let step = gap - 1; step > 0; step--) {
      const between = passed[step - 1];
      const both = mixCarried(between.carried, backwards.next(between.guide), step / gap);
      maps.unshift(storable(mended(both, between.guide.picture)));
    }
    passed = [];
    return maps;
  }

  for await (const picture of pictures) {
    const guide = guideOf(picture);
    if (!carrier) {
      const map = known ?? storable(scaledAnew(resizedPlane(await network.disparityOf(picture), picture)));
      startFrom(guide, map);
      if (!known) yield [map];
      continue;
    }
    const carried = carrier.next(guide);
    const gap = passed.push({ guide, carried });
    if (gap >= mostGap || (gap >= leastGap && lostShareOf(carried) > lostShare)) yield await runUpToNewKey();
  }
  if (passed.length > 0) yield await runUpToNewKey();
}
