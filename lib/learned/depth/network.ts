import type * as Ort from 'onnxruntime-web';
import { InputError } from '../../errors';
import { describeSize, wholeBox, type Size } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { planeOf, type Plane } from '../../image/plane';
import { causeOf, QUIET, type ModelSession } from '../session';
import { sampleWindow, windowOn } from '../window';
import { INPUT_SIDES, NORMALIZATIONS, type DepthSettings } from './settings';

export interface DepthNetwork {
  /** The size at which it looks at a picture of this one. */
  inputSize(picture: Size): Size;
  /** In the network's own units and size. More is nearer, and it is linear in disparity. */
  disparityOf(picture: Picture): Promise<Plane>;
}

export function inputSizeFor({ width, height }: Size, { size, fits, multiple }: DepthSettings): Size {
  const scale = size / (fits === 'shorter' ? Math.min(width, height) : Math.max(width, height));
  const [across, down] = [width, height].map((side) => {
    const wanted = fits === 'both' ? size : Math.min(side * scale, INPUT_SIDES.max);
    return Math.max(1, Math.round(wanted / multiple)) * multiple;
  });
  return { width: across, height: down };
}

interface ModelInput extends Partial<Size> {
  readonly name: string;
  readonly isPlanar: boolean;
  /** Depth Anything 3 takes several views of a scene at once, and is given one. */
  readonly hasViews: boolean;
}

/** Where a picture goes in, and any sides that the model fixes. */
function inputOf({ name, session: { inputMetadata } }: ModelSession): ModelInput {
  const [input] = inputMetadata;
  const whole = input?.isTensor ? input.shape : [];
  const hasViews = whole.length === 5;
  const shape = hasViews ? whole.slice(1) : whole;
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
  return { name: input.name, isPlanar, hasViews, width, height };
}

const TO_DISPARITY: Readonly<Record<DepthSettings['output'], (value: number) => number>> = {
  disparity: (value) => value,
  distance: (value) => (value > 0 ? 1 / value : 0),
  negated: (value) => -value,
};

function disparityIn(
  results: Ort.InferenceSession.ReturnType,
  name: string,
  { output }: DepthSettings,
): Plane {
  const sidesOf = ({ dims }: Ort.Tensor): number[] => dims.filter((side) => side !== 1);
  const maps = Object.entries(results).filter(
    ([, tensor]) => tensor.type === 'float32' && sidesOf(tensor).length === 2,
  );
  if (maps.length === 0) {
    const gives = Object.values(results)
      .map(({ type, dims }) => `${type} [${dims.join(', ')}]`)
      .join(' and ');
    throw new InputError(`${name} gives ${gives}, but a depth model gives one float32 value for each pixel.`);
  }
  // Some also give a map of confidence, and the camera's matrices.
  const [, map] = maps.find(([label]) => /depth|disp/i.test(label) && !/conf/i.test(label)) ?? maps[0];
  const [height, width] = sidesOf(map);
  const data = map.data as Float32Array;
  if (!data.every(Number.isFinite))
    throw new InputError(`${name} gave values that are not numbers. Check its normalization.`);
  const toDisparity = TO_DISPARITY[output];
  return planeOf({ width, height }, (at) => toDisparity(data[at]));
}

export function openDepthNetwork(model: ModelSession, settings: DepthSettings): DepthNetwork {
  const input = inputOf(model);
  const { mean, spread } = NORMALIZATIONS[settings.normalization];
  function inputSize(picture: Size): Size {
    const wanted = inputSizeFor(picture, settings);
    return { width: input.width ?? wanted.width, height: input.height ?? wanted.height };
  }
  return {
    inputSize,
    async disparityOf(picture) {
      const { width, height } = inputSize(picture);
      const samples = sampleWindow(picture, windowOn(wholeBox(picture)), { width, height });
      const values = new Float32Array(samples.length);
      for (let at = 0; at < samples.length; at++)
        values[input.isPlanar ? (at % 3) * width * height + ((at / 3) | 0) : at] =
          (samples[at] - mean[at % 3]) / spread[at % 3];
      const shape = input.isPlanar ? [1, 3, height, width] : [1, height, width, 3];
      const tensor = new model.Tensor('float32', values, input.hasViews ? [1, ...shape] : shape);
      const results = await model.session.run({ [input.name]: tensor }, QUIET).catch((error: unknown) => {
        throw new InputError(
          `${model.name} failed on a picture of ${describeSize({ width, height })} (${causeOf(error)}). Check its input size.`,
        );
      });
      return disparityIn(results, model.name, settings);
    },
  };
}
