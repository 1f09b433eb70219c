import { labelMap, type Scene } from '../../depth/scene';
import { boxBlur } from '../../image/filters';
import { createPlane } from '../../image/plane';
import { MACROBLOCK } from '../../media/node/video-encoder';

/** A macroblock is judged by this many of its pixels on each side. */
const SAMPLES = 4;

/** For each macroblock, down to `-strength` where regions of interest show, and fading out around them so that no seam does. */
export function quantizerOffsets(scene: Scene, strength: number): Int8Array | undefined {
  const wanted = new Set(scene.regions.filter(({ isOfInterest }) => isOfInterest).map(({ label }) => label));
  if (strength === 0 || wanted.size === 0) return undefined;
  const labels = labelMap(scene).data;
  const cover = createPlane({
    width: Math.ceil(scene.width / MACROBLOCK),
    height: Math.ceil(scene.height / MACROBLOCK),
  });
  const step = MACROBLOCK / SAMPLES;
  for (let y = step / 2; y < scene.height; y += step) {
    for (let x = step / 2; x < scene.width; x += step) {
      const label = labels[y * scene.width + x];
      if (label !== 0 && wanted.has(label))
        cover.data[Math.floor(y / MACROBLOCK) * cover.width + Math.floor(x / MACROBLOCK)] = 1;
    }
  }
  return Int8Array.from(
    boxBlur(cover, 1).data,
    (around, block) => -Math.round(strength * Math.max(cover.data[block], around)),
  );
}
