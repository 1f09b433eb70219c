// The time that each learned model takes for a frame, beside a graph cut of the same picture.
// Usage: npm run bench:learned -- [PICTURE [MODEL.onnx]]
import { join } from 'node:path';
import { renderDemoPicture } from '@/lib/demo/render';
import { DepthCarrier } from '@/lib/depth/carry/carrier';
import { guideOf } from '@/lib/depth/carry/dense-flow';
import { growBox, wholeBox } from '@/lib/image/geometry';
import { resizedPlane } from '@/lib/image/plane';
import { openDepthNetwork } from '@/lib/learned/depth/network';
import { presetForFile } from '@/lib/learned/depth/settings';
import { openNetworks } from '@/lib/learned/people/networks';
import { windowOn } from '@/lib/learned/window';
import { learnedFiles } from '@/lib/media/node/learned-files';
import { readPicture, resizePicture } from '@/lib/media/node/picture-files';
import { withTemporaryFolder } from '@/lib/media/node/whole-output';
import { openModelFile } from '@/lib/pipeline/models/onnx';
import { segmentRecipe } from '@/lib/segment/recipe';
import { writeOnnx } from '../support/onnx';

const [picturePath, modelPath] = process.argv.slice(2);
const picture = picturePath ? await readPicture(picturePath) : renderDemoPicture(40);

async function medianOf(work) {
  const times = [];
  for (let run = 0; run < 7; run++) {
    const started = performance.now();
    await work();
    times.push(performance.now() - started);
  }
  return times.sort((a, b) => a - b)[3];
}

const times = {};
const networks = await openNetworks(learnedFiles());
const square = { ...wholeBox(picture), width: picture.height };
for (const name of ['selfie', 'blazeface', 'facemesh', 'movenet-lightning', 'movenet-multipose'])
  times[name] = await medianOf(() => networks(name, picture, windowOn(square)));

await withTemporaryFolder(async (folder) => {
  const path = modelPath ?? writeOnnx(join(folder, 'one-layer.onnx'));
  const model = await openModelFile(path);
  const network = openDepthNetwork(model, presetForFile(model.name).settings);
  const small = await resizePicture(picture, network.inputSize(picture));
  times[`${model.name}, ${model.engine}`] = await medianOf(() => network.disparityOf(small));
  const key = { guide: guideOf(small), depth: resizedPlane(await network.disparityOf(small), small) };
  const moved = { ...small, data: small.data.slice().copyWithin(0, 12) };
  times['carrying its depth a frame, one way'] = await medianOf(() =>
    new DepthCarrier(key).next(guideOf(moved)),
  );
});
const peer = await medianOf(() =>
  segmentRecipe(picture, { box: growBox(square, -20, picture), strokes: [] }),
);

console.table(
  Object.fromEntries(
    Object.entries({ ...times, 'graph cut': peer }).map(([what, time]) => [
      what,
      { ms: Math.round(time), 'of a graph cut': +(time / peer).toFixed(2) },
    ]),
  ),
);
