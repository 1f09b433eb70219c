import type { Scene } from '../../depth/scene';
import { boxBlur } from '../../image/filters';
import { createPlane } from '../../image/plane';
import { MACROBLOCK } from '../../media/node/video-encoder';

/** A macroblock is judged by this many of its pixels on each side. */
const SAMPLES = 4;

/** For each macroblock, down to `-strength` where regions of interest show, and fading out around them so that no seam does. */
export function quantizerOffsets(scene: Scene, strength: number): Int8Array | undefined {
  const { regions } = scene;
  if (strength === 0 || !regions.some(({ isOfInterest }) => isOfInterest)) return undefined;
  const cover = createPlane({
    width: Math.ceil(scene.width / MACROBLOCK),
    height: Math.ceil(scene.height / MACROBLOCK),
  });
  const step = MACROBLOCK / SAMPLES;
  for (let y = step / 2; y < scene.height; y += step) {
    for (let x = step / 2; x < scene.width; x += step) {
      let front = regions.length - 1;
      while (front >= 0 && !regions[front].mask.data[y * scene.width + x]) front--;
      if (front >= 0 && regions[front].isOfInterest)
        cover.data[Math.floor(y / MACROBLOCK) * cover.width + Math.floor(x / MACROBLOCK)] = 1;
    }
  }
  return Int8Array.from(
    boxBlur(cover, 1).data,
    (around, block) => -Math.round(strength * Math.max(cover.data[block], around)),
  );
}
