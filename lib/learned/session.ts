import type * as Ort from 'onnxruntime-web';
import { InputError, messageOf } from '../errors';

/** WebAssembly has 4 GB in all, and a model is in memory twice while it loads. */
const MOST_WEB_BYTES = 1.5e9;
/** The key of a tensor's `external_data` entry that names its file, as protobuf writes it, and the tag of its value. */
const LOCATION_KEY = new TextEncoder().encode('\x0a\x08location\x12');

/** The runtime would otherwise print its own account of each error. */
export const QUIET = { logSeverityLevel: 4 } as const;

/** onnxruntime-node and onnxruntime-web offer the same. */
export type Runtime = Pick<typeof Ort, 'InferenceSession' | 'Tensor'>;

/** An ONNX model that is ready to run. */
export interface ModelSession {
  /** Its file's. */
  readonly name: string;
  readonly engine: 'native' | 'wasm' | 'webgpu';
  readonly session: Ort.InferenceSession;
  readonly Tensor: Runtime['Tensor'];
}

export interface ModelFile {
  readonly name: string;
  readonly size: number;
  arrayBuffer(): Promise<ArrayBuffer>;
}

/** The runtime's errors start with its own codes and source lines. */
export function causeOf(error: unknown): string {
  return messageOf(error)
    .replace(/^.*ERROR_MESSAGE: /s, '')
    .replace(/^Load model from .* failed:/, '')
    .replace(/^\S+\.(cc|h):\d+ .*?\) /, '')
    .split('\n')[0]
    .replace(/\.$/, '')
    .slice(0, 200);
}

export function unloadable(name: string, error: unknown): InputError {
  return new InputError(
    `${name} cannot be loaded as an ONNX model (${causeOf(error)}). Use a whole .onnx file.`,
  );
}

export function missingWeights(model: string, weights: string): InputError {
  return new InputError(`${model} keeps its weights in ${weights}, which is not with it. Give both files.`);
}

/** The files in which a model keeps its weights, if they are not inside it. */
export function externalDataIn(model: Uint8Array): string[] {
  const names = new Set<string>();
  for (let at = model.indexOf(LOCATION_KEY[0]); at >= 0; at = model.indexOf(LOCATION_KEY[0], at + 1)) {
    if (model[at + 1] !== LOCATION_KEY[1] || LOCATION_KEY.some((byte, step) => model[at + step] !== byte))
      continue;
    const start = at + LOCATION_KEY.length;
    const isLong = model[start] >= 128;
    const length = isLong ? (model[start] & 127) | (model[start + 1] << 7) : model[start];
    const first = start + (isLong ? 2 : 1);
    names.add(new TextDecoder().decode(model.subarray(first, first + length)));
  }
  return [...names];
}

function checkSize(name: string, bytes: number): void {
  if (bytes <= MOST_WEB_BYTES) return;
  throw new InputError(
    `${name} is ${(bytes / 1e9).toFixed(1)} GB, but a model may be up to ${MOST_WEB_BYTES / 1e9} GB without the native runtime. Use a smaller one of its family.`,
  );
}

/** On onnxruntime-web, in a browser or in Node. `beside` finds a file that the model names. */
export async function openWebSession(
  { InferenceSession, Tensor }: Runtime,
  engine: 'wasm' | 'webgpu',
  file: ModelFile,
  beside: (name: string) => Promise<ModelFile | undefined> = () => Promise.resolve(undefined),
): Promise<ModelSession> {
  const { name } = file;
  let total = file.size;
  checkSize(name, total);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const externalData = [];
  for (const path of externalDataIn(bytes)) {
    const weights = await beside(path);
    if (!weights) throw missingWeights(name, path);
    total += weights.size;
    checkSize(name, total);
    externalData.push({ path, data: new Uint8Array(await weights.arrayBuffer()) });
  }
  const options = { ...QUIET, executionProviders: [engine], externalData };
  const session = await InferenceSession.create(bytes, options).catch((error: unknown) => {
    throw unloadable(name, error);
  });
  return { name, engine, session, Tensor };
}

/** Of files that a user has picked together, the one that is not weights. */
export function graphAmong(names: readonly string[]): string {
  const graphs = names.length === 1 ? names : names.filter((name) => /\.onnx$/i.test(name));
  if (graphs.length === 1) return graphs[0];
  throw new InputError('Choose one .onnx file, with any files of weights that belong to it.');
}
