import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../../errors';
import {
  externalDataIn,
  missingWeights,
  openWebSession,
  QUIET,
  unloadable,
  type ModelFile,
  type ModelSession,
  type Runtime,
} from '../../learned/session';
import { isPlainFileName } from '../../media/node/file-names';
import { statInput } from '../../media/node/folders';
import { learnedFiles } from '../../media/node/learned-files';
import { coreCount } from '../threads/thread-pool';
import { forbidTelemetry } from './telemetry';

/** A graph this large has its weights inside it. */
const LARGEST_BARE_GRAPH = 64e6;

/** It is optional, and has no binary for some systems. */
async function nativeRuntime(): Promise<Runtime | undefined> {
  if (process.env.RELIEVO_ONNX === 'wasm' || !forbidTelemetry()) return undefined;
  return import('onnxruntime-node').catch(() => undefined);
}

/** Its WebAssembly is the copy that the editor's pages load. */
async function webRuntime(): Promise<Runtime> {
  const runtime = await import('onnxruntime-web');
  const stem = pathToFileURL(join(learnedFiles().folder, 'ort-wasm-simd-threaded')).href;
  runtime.env.wasm.wasmPaths = { mjs: `${stem}.mjs`, wasm: `${stem}.wasm` };
  return runtime;
}

async function fileAt(path: string): Promise<ModelFile | undefined> {
  const stats = await stat(path).catch(() => undefined);
  if (!stats?.isFile()) return undefined;
  return {
    name: basename(path),
    size: stats.size,
    arrayBuffer: async () => new Uint8Array(await readFile(path)).buffer,
  };
}

/** A model may name only files in its own folder. */
function fileBeside(model: string, name: string): Promise<ModelFile | undefined> {
  const plain = name.replace(/^\.\//, '');
  return isPlainFileName(plain) ? fileAt(join(dirname(model), plain)) : Promise.resolve(undefined);
}

/** The model's own path, and those of any weights beside it. */
export async function filesOfModel(path: string): Promise<string[]> {
  const stats = await statInput(path);
  if (stats.isDirectory()) throw new InputError(`${path} is a folder. Give an .onnx file.`);
  const names = stats.size > LARGEST_BARE_GRAPH ? [] : externalDataIn(await readFile(path));
  for (const name of names) if (!(await fileBeside(path, name))) throw missingWeights(basename(path), name);
  return [path, ...names.map((name) => join(dirname(path), name))];
}

/** On the native runtime where there is one, and otherwise in WebAssembly. */
export async function openModelFile(path: string): Promise<ModelSession> {
  await filesOfModel(path);
  const file = (await fileAt(path)) as ModelFile;
  const native = await nativeRuntime();
  if (!native) return openWebSession(await webRuntime(), 'wasm', file, (name) => fileBeside(path, name));
  const session = await native.InferenceSession.create(path, {
    ...QUIET,
    intraOpNumThreads: coreCount(),
    // Spinning threads would take the cores that flow needs between runs.
    extra: { session: { intra_op: { allow_spinning: '0' } } },
  }).catch((error: unknown) => {
    throw unloadable(file.name, error);
  });
  return { name: file.name, engine: 'native', session, Tensor: native.Tensor };
}
