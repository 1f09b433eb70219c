import type * as Ort from 'onnxruntime-web';
import { InputError, messageOf } from '../../errors';
import { describeSize, wholeBox, type Size } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { planeOf, type Plane } from '../../image/plane';
import { sampleWindow, windowOn } from '../window';
import { INPUT_SIDES, NORMALIZATIONS, type DepthSettings } from './settings';

/** WebAssembly has 4 GB in all, and a model is in memory twice while it loads. */
const MOST_BYTES = 1.5e9;

export type Runtime = Pick<typeof Ort, 'InferenceSession' | 'Tensor'>;

export interface ModelFile {
  readonly name: string;
  readonly size: number;
  arrayBuffer(): Promise<ArrayBuffer>;
}

export interface DepthNetwork {
  /** In the network's own units and size. More is nearer, and it is linear in disparity. */
  disparityOf(picture: Picture): Promise<Plane>;
  close(): Promise<void>;
}

export function inputSizeFor({ width, height }: Size, { size, fits, multiple }: DepthSettings): Size {
  const scale = size / (fits === 'shorter' ? Math.min(width, height) : Math.max(width, height));
  const [across, down] = [width, height].map((side) => {
    const wanted = fits === 'both' ? size : Math.min(side * scale, INPUT_SIDES.max);
    return Math.max(1, Math.round(wanted / multiple)) * multiple;
  });
  return { width: across, height: down };
}

/** The runtime's errors start with its own codes and source lines. */
const causeOf = (error: unknown): string =>
  messageOf(error)
    .replace(/^.*ERROR_MESSAGE: /s, '')
    .replace(/^\S+\.(cc|h):\d+ .*?\) /, '')
    .split('\n')[0]
    .replace(/\.$/, '')
    .slice(0, 200);

async function sessionFor(
  runtime: Runtime,
  file: ModelFile,
  provider: string,
): Promise<Ort.InferenceSession> {
  if (file.size > MOST_BYTES)
    throw new InputError(
      `${file.name} is ${(file.size / 1e9).toFixed(1)} GB, but a model may be up to ${MOST_BYTES / 1e9} GB. Use a smaller one of its family.`,
    );
  const bytes = new Uint8Array(await file.arrayBuffer());
  return runtime.InferenceSession.create(bytes, {
    executionProviders: [provider],
    logSeverityLevel: 4,
  }).catch((error: unknown) => {
    throw new InputError(
      `${file.name} cannot be loaded as an ONNX model (${causeOf(error)}). Use a whole .onnx file with its weights inside it.`,
    );
  });
}

/** Where a picture goes in, and any sides that the model fixes. */
function inputOf(
  { inputMetadata }: Ort.InferenceSession,
  name: string,
): { name: string; isPlanar: boolean; width?: number; height?: number } {
  const [input] = inputMetadata;
  const shape = input?.isTensor ? input.shape : [];
  const isPlanar = shape[3] !== 3 || shape[1] === 3;
  const channels = shape[isPlanar ? 1 : 3];
  if (
    inputMetadata.length !== 1 ||
    !input.isTensor ||
    input.type !== 'float32' ||
    shape.length !== 4 ||
    (typeof channels === 'number' && channels !== 3)
  ) {
    const takes = inputMetadata
      .map((each) => (each.isTensor ? `${each.type} [${each.shape.join(', ')}]` : each.name))
      .join(' and ');
    throw new InputError(
      `${name} takes ${takes || 'nothing'}, but a depth model takes one picture as float32 [1, 3, height, width].`,
    );
  }
  const [height, width] = shape
    .slice(isPlanar ? 2 : 1)
    .map((side) => (typeof side === 'number' && side > 0 ? side : undefined));
  if (Math.max(width ?? 0, height ?? 0) > INPUT_SIDES.max)
    throw new InputError(
      `${name} takes pictures of ${width}x${height}, but they may be up to ${INPUT_SIDES.max} pixels a side.`,
    );
  return { name: input.name, isPlanar, width, height };
}

function disparityIn(
  results: Ort.InferenceSession.ReturnType,
  name: string,
  { output }: DepthSettings,
): Plane {
  const sidesOf = ({ dims }: Ort.Tensor): number[] => dims.filter((side) => side !== 1);
  const map = Object.values(results).find(
    (tensor) => tensor.type === 'float32' && tensor.dims.length > 1 && sidesOf(tensor).length === 2,
  );
  if (!map) {
    const gives = Object.values(results)
      .map(({ type, dims }) => `${type} [${dims.join(', ')}]`)
      .join(' and ');
    throw new InputError(`${name} gives ${gives}, but a depth model gives one float32 value for each pixel.`);
  }
  const [height, width] = sidesOf(map);
  const data = map.data as Float32Array;
  if (!data.every(Number.isFinite))
    throw new InputError(`${name} gave values that are not numbers. Check its normalization.`);
  return planeOf({ width, height }, (at) =>
    output === 'disparity' ? data[at] : data[at] > 0 ? 1 / data[at] : 0,
  );
}

/** `provider` is `wasm` or `webgpu`. */
export async function openDepthNetwork(
  runtime: Runtime,
  file: ModelFile,
  settings: DepthSettings,
  provider = 'wasm',
): Promise<DepthNetwork> {
  const session = await sessionFor(runtime, file, provider);
  const input = inputOf(session, file.name);
  const { mean, spread } = NORMALIZATIONS[settings.normalization];
  return {
    async disparityOf(picture) {
      const wanted = inputSizeFor(picture, settings);
      const { width = wanted.width, height = wanted.height } = input;
      const samples = sampleWindow(picture, windowOn(wholeBox(picture)), { width, height });
      const values = new Float32Array(samples.length);
      for (let at = 0; at < samples.length; at++)
        values[input.isPlanar ? (at % 3) * width * height + ((at / 3) | 0) : at] =
          (samples[at] - mean[at % 3]) / spread[at % 3];
      const tensor = new runtime.Tensor(
        'float32',
        values,
        input.isPlanar ? [1, 3, height, width] : [1, height, width, 3],
      );
      const results = await session
        .run({ [input.name]: tensor }, { logSeverityLevel: 4 })
        .catch((error: unknown) => {
          throw new InputError(
            `${file.name} failed on a picture of ${describeSize({ width, height })} (${causeOf(error)}). Check its input size.`,
          );
        });
      return disparityIn(results, file.name, settings);
    },
    close: () => session.release(),
  };
}
