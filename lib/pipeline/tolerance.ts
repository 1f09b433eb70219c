import { distanceTo } from '../contour/distance';
import { labelMap, type Scene } from '../depth/scene';
import { growBox } from '../image/geometry';
import { cropMask, maskBounds } from '../image/mask';
import { simplifyMask } from '../segment/simplify';

/**
 * Each region with its outline simplified. Regions that are each within tolerance can still open a gap between
 * them that shows a label found nowhere near, so such pixels are put back as they were in every region.
 */
export function simplifyScene(scene: Scene, tolerance: number): Scene {
  if (tolerance < 1) return scene;
  const regions = scene.regions.map((region) => ({ ...region, mask: simplifyMask(region.mask, tolerance) }));
  const simplified = { ...scene, regions };
  if (regions.length < 2) return simplified;

  const [truth, given] = [labelMap(scene), labelMap(simplified)];
  for (const label of [0, ...regions.map((region) => region.label)]) {
    const wrong = maskBounds({
      ...given,
      data: given.data.map((value, pixel) => (value === label && truth.data[pixel] !== label ? 1 : 0)),
    });
    if (!wrong) continue;
    const box = growBox(wrong, Math.ceil(tolerance), scene);
    const near = cropMask(truth, box);
    const away = near.data.includes(label) ? distanceTo(near, label).data : undefined;
    for (let at = 0; at < near.data.length; at++) {
      const pixel = (box.top + Math.floor(at / box.width)) * scene.width + box.left + (at % box.width);
      if (given.data[pixel] !== label || (away && away[at] <= tolerance)) continue;
      regions.forEach(({ mask }, index) => (mask.data[pixel] = scene.regions[index].mask.data[pixel]));
    }
  }
  return simplified;
}
