import type { GraphModel } from '@tensorflow/tfjs-converter';
import type { io } from '@tensorflow/tfjs-core';
import type { Picture } from '../../image/picture';
import type { LearnedFiles } from '../files';
import { sampleWindow, type NetworkWindow } from '../window';

/** For each: the side of its input, the values that stand for black and white, and the outputs that are used. */
const NETWORKS = {
  selfie: { side: 256, range: [0, 1], outputs: ['activation_10'] },
  blazeface: { side: 256, range: [-1, 1], outputs: ['Identity', 'Identity_1', 'Identity_2', 'Identity_3'] },
  facemesh: { side: 192, range: [0, 1], outputs: ['Identity_2', 'Identity_1'] },
  'movenet-lightning': { side: 192, range: [0, 255], outputs: ['Identity'] },
  'movenet-multipose': { side: 256, range: [0, 255], outputs: ['Identity'] },
};
type NetworkName = keyof typeof NETWORKS;

/** Runs a network on a part of a picture. Each is loaded when it is first asked for. */
export type Networks = (
  name: NetworkName,
  picture: Picture,
  window: NetworkWindow,
) => Promise<Float32Array[]>;

export async function openNetworks(files: LearnedFiles): Promise<Networks> {
  const { tf, loadGraphModel, setWasmPaths } = await import('./tensorflow');
  if (tf.getBackend() !== 'wasm' || !tf.findBackend('wasm')) {
    // In a page that is isolated across origins, its threads would start, and they crash once bundled.
    tf.env().set('WASM_HAS_MULTITHREAD_SUPPORT', false);
    setWasmPaths(files.folder);
    if (!(await tf.setBackend('wasm')))
      throw new Error('TensorFlow.js could not start. Run `npm run build` again.');
  }

  async function load(name: NetworkName): Promise<GraphModel> {
    const json = JSON.parse(new TextDecoder().decode(await files.read(`${name}.json`))) as io.ModelJSON;
    const artifacts = tf.io.getModelArtifactsForJSONSync(
      json,
      tf.io.getWeightSpecs(json.weightsManifest),
      await files.read(`${name}.bin`),
    );
    return loadGraphModel(tf.io.fromMemory(artifacts));
  }

  const loaded: Partial<Record<NetworkName, Promise<GraphModel>>> = {};
  return async (name, picture, window) => {
    const model = await (loaded[name] ??= load(name));
    const {
      side,
      range: [black, white],
      outputs,
    } = NETWORKS[name];
    const values = sampleWindow(picture, window, { width: side, height: side }).map(
      (value) => black + value * (white - black),
    );
    const input = tf.tensor(white === 255 ? Int32Array.from(values, Math.round) : values, [1, side, side, 3]);
    const results = [model.execute(input, outputs)].flat();
    const read = results.map((result) => (result.dataSync() as Float32Array).slice());
    tf.dispose([input, ...results]);
    return read;
  };
}
