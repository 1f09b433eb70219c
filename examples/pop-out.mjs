// Cuts a disc out of a picture, stores its mask and depth compactly, and makes it stand out in stereo.
import { decodeDepth, decodeMasks, encodeDepth, encodeMasks, segment, synthesizeStereo } from 'relievo';

const size = { width: 200, height: 120 };
const picture = { ...size, data: new Uint8ClampedArray(4 * size.width * size.height) };
const strokes = { ...size, data: new Uint8Array(size.width * size.height) };
for (let y = 0, pixel = 0; y < size.height; y++) {
  for (let x = 0; x < size.width; x++, pixel++) {
    const radius = Math.hypot(x - 100, y - 60);
    picture.data.set(radius < 30 ? [240, 150, 60, 255] : [40, 90 + (x % 9), 160, 255], 4 * pixel);
    strokes.data[pixel] = radius < 5 ? 1 : radius > 80 ? 2 : 0;
  }
}

const [mask] = decodeMasks(encodeMasks([segment(picture, strokes)]));
const stored = await encodeDepth([{ ...size, data: mask.data.map((inside) => (inside ? 255 : 0)) }]);

for await (const map of decodeDepth(stored)) {
  const depth = { ...size, data: Float32Array.from(map.data, (level) => level / 255) };
  const eyes = synthesizeStereo(picture, depth, { parallax: 5, convergence: 0 });
  const [left, right] = [eyes.left, eyes.right].map(({ data }) =>
    Array.from({ length: size.width }, (_, x) => data[4 * (60 * size.width + x)]).findIndex(
      (red) => red > 140,
    ),
  );
  console.log(`The disc starts at ${left} in the left eye and at ${right} in the right.`);
}
