// The time that each learned model takes for a frame, under WebAssembly on one thread, beside a graph cut of the same picture.
// Usage: npm run bench:learned -- [PICTURE [MODEL.onnx]]
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import * as runtime from 'onnxruntime-web';
import { renderDemoPicture } from '@/lib/demo/render';
import { growBox, wholeBox } from '@/lib/image/geometry';
import { openDepthNetwork } from '@/lib/learned/depth/network';
import { presetForFile } from '@/lib/learned/depth/settings';
import { TemporalStabilizer } from '@/lib/learned/depth/temporal-stabilizer';
import { openNetworks } from '@/lib/learned/people/networks';
import { windowOn } from '@/lib/learned/window';
import { learnedFiles } from '@/lib/media/node/learned-files';
import { readPicture } from '@/lib/media/node/picture-files';
import { segmentRecipe } from '@/lib/segment/recipe';
import { onnxModel } from '../support/onnx';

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

runtime.env.wasm.numThreads = 1;
const [bytes, name] = modelPath
  ? [readFileSync(modelPath), basename(modelPath)]
  : [onnxModel(), 'a one-layer ONNX model'];
const network = await openDepthNetwork(
  runtime,
  { name, size: bytes.length, arrayBuffer: async () => new Uint8Array(bytes).buffer },
  presetForFile(name).settings,
);
times[name] = await medianOf(() => network.disparityOf(picture));
const raw = await network.disparityOf(picture);
const stabilizer = new TemporalStabilizer();
times['steadying and sharpening'] = await medianOf(() => stabilizer.next(raw, picture));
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
