import type { Tensor } from 'onnxruntime-web';
import { InputError } from '../../errors';
import type { Box, Point } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { sideOf } from '../../segment/model/crops';
import {
  FEATURE_CHANNELS,
  FEATURE_SIDE,
  LOGIT_SIDE,
  type MaskGuess,
  type Prompt,
} from '../../segment/model/mask-model';
import { causeOf, type ModelSession } from '../session';
import { sampleWindow, windowOn } from '../window';

const INPUT_SIDE = 1024;
const MEAN = [123.675, 116.28, 103.53];
const DEVIATION = [58.395, 57.12, 57.375];
const CELLS = FEATURE_SIDE * FEATURE_SIDE;
const LOGITS = LOGIT_SIDE * LOGIT_SIDE;

const LABELS = { outside: 0, inside: 1, boxStart: 2, boxEnd: 3, padding: -1 };
const DECODER_INPUTS = [
  'image_embeddings',
  'point_coords',
  'point_labels',
  'mask_input',
  'has_mask_input',
  'orig_im_size',
];
const DECODER_OUTPUTS = ['low_res_masks', 'iou_predictions'];

/** Cell by cell, in a quarter of the room that the encoder's own numbers take. */
export interface Embedding {
  readonly features: Int8Array;
  /** What 1 stands for. */
  readonly step: number;
}

type LabelledPoint = Point & { readonly label: number };
const PADDING: LabelledPoint = { x: 0, y: 0, label: LABELS.padding };

export function isDecoder({ session }: ModelSession): boolean {
  return (
    DECODER_INPUTS.every((name) => session.inputNames.includes(name)) &&
    DECODER_OUTPUTS.every((name) => session.outputNames.includes(name))
  );
}

/** 3 for an export that normalizes and pads by itself, 4 for one that does not, and undefined for what is no encoder. */
export function encoderRankOf({ session }: ModelSession): number | undefined {
  const [input] = session.inputMetadata;
  if (session.inputNames.length !== 1 || !input.isTensor) return undefined;
  return [3, 4].find((rank) => rank === input.shape.length);
}

function quantized(values: Float32Array): Embedding {
  let largest = 1e-9;
  for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]));
  const step = largest / 127;
  const features = new Int8Array(values.length);
  for (let channel = 0, at = 0; channel < FEATURE_CHANNELS; channel++) {
    for (let cell = 0; cell < CELLS; cell++)
      features[cell * FEATURE_CHANNELS + channel] = Math.round(values[at++] / step);
  }
  return { features, step };
}

function restored({ features, step }: Embedding): Float32Array {
  const values = new Float32Array(features.length);
  for (let channel = 0, at = 0; channel < FEATURE_CHANNELS; channel++) {
    for (let cell = 0; cell < CELLS; cell++)
      values[at++] = features[cell * FEATURE_CHANNELS + channel] * step;
  }
  return values;
}

function pointsOf({ clicks, box }: Prompt, crop: Box): LabelledPoint[] {
  const scale = INPUT_SIDE / sideOf(crop);
  // The decoder adds half a pixel itself.
  const placed = (x: number, y: number, label: number): LabelledPoint => ({
    x: (x - crop.left) * scale - 0.5,
    y: (y - crop.top) * scale - 0.5,
    label,
  });
  const points = clicks.map(({ x, y, isObject }) => placed(x, y, isObject ? LABELS.inside : LABELS.outside));
  if (!box) return [...points, PADDING];
  return [
    ...points,
    placed(box.left, box.top, LABELS.boxStart),
    placed(box.left + box.width, box.top + box.height, LABELS.boxEnd),
  ];
}

/** Segment Anything (Kirillov and others 2023) or a smaller one of its kind, as the usual pair of ONNX exports. */
export class MaskNetwork {
  /** Prompts come in runs on one embedding. */
  private latest?: { readonly embedding: Embedding; readonly tensor: Tensor };

  constructor(
    private readonly encoder: ModelSession,
    private readonly decoder: ModelSession,
  ) {}

  async embed(picture: Picture, crop: Box): Promise<Embedding> {
    const { encoder } = this;
    const feeds = { [encoder.session.inputNames[0]]: this.inputOf(picture, crop) };
    const [{ data, dims }] = Object.values(await run(encoder, feeds, [encoder.session.outputNames[0]]));
    if (!(data instanceof Float32Array) || data.length !== FEATURE_CHANNELS * CELLS) {
      throw new InputError(
        `${encoder.name} gives [${dims.join(', ')}], where a Segment Anything encoder gives [1, 256, 64, 64].`,
      );
    }
    return quantized(data);
  }

  /** The likeliest comes first. */
  async decode(embedding: Embedding, crop: Box, prompt: Prompt, wantsChoices = false): Promise<MaskGuess[]> {
    const points = pointsOf(prompt, crop);
    const guesses = await this.guessesFor(embedding, points, prompt);
    // The first of four masks is the model's answer to a prompt that is clear. The rest are a part, a larger part and the whole.
    const isAmbiguous = points.length < 3;
    if (guesses.length > 1) {
      const [clear, ...parts] = guesses;
      parts.sort((a, b) => b.score - a.score);
      return (isAmbiguous ? [...parts, clear] : [clear, ...parts]).slice(0, wantsChoices ? undefined : 1);
    }
    // An export with one mask chooses as above, by the number of points. So padding makes it show its other choice.
    if (!wantsChoices || !isAmbiguous) return guesses;
    return [...guesses, ...(await this.guessesFor(embedding, [...points, PADDING], prompt))];
  }

  async release(): Promise<void> {
    await Promise.all([this.encoder.session.release(), this.decoder.session.release()]);
  }

  private inputOf(picture: Picture, crop: Box): Tensor {
    const { Tensor } = this.encoder;
    const scale = INPUT_SIDE / sideOf(crop);
    const width = Math.max(1, Math.round(crop.width * scale));
    const height = Math.max(1, Math.round(crop.height * scale));
    const samples = sampleWindow(picture, windowOn(crop), { width, height });
    if (encoderRankOf(this.encoder) === 3) {
      for (let at = 0; at < samples.length; at++) samples[at] *= 255;
      return new Tensor('float32', samples, [height, width, 3]);
    }
    const planes = new Float32Array(3 * INPUT_SIDE * INPUT_SIDE);
    for (let channel = 0; channel < 3; channel++) {
      for (let y = 0; y < height; y++) {
        const row = (channel * INPUT_SIDE + y) * INPUT_SIDE;
        for (let x = 0; x < width; x++)
          planes[row + x] =
            (255 * samples[3 * (y * width + x) + channel] - MEAN[channel]) / DEVIATION[channel];
      }
    }
    return new Tensor('float32', planes, [1, 3, INPUT_SIDE, INPUT_SIDE]);
  }

  private async guessesFor(
    embedding: Embedding,
    points: readonly LabelledPoint[],
    { logits }: Prompt,
  ): Promise<MaskGuess[]> {
    const { decoder } = this;
    const floats = (values: ArrayLike<number>, shape: number[]): Tensor =>
      new decoder.Tensor(
        'float32',
        values instanceof Float32Array ? values : Float32Array.from(values),
        shape,
      );
    if (this.latest?.embedding !== embedding) {
      const tensor = floats(restored(embedding), [1, FEATURE_CHANNELS, FEATURE_SIDE, FEATURE_SIDE]);
      this.latest = { embedding, tensor };
    }
    const feeds = {
      image_embeddings: this.latest.tensor,
      point_coords: floats(
        points.flatMap(({ x, y }) => [x, y]),
        [1, points.length, 2],
      ),
      point_labels: floats(
        points.map(({ label }) => label),
        [1, points.length],
      ),
      mask_input: floats(logits?.data ?? new Float32Array(LOGITS), [1, 1, LOGIT_SIDE, LOGIT_SIDE]),
      has_mask_input: floats([logits ? 1 : 0], [1]),
      // Only the small masks are used, so the large ones may as well be tiny.
      orig_im_size: floats([16, 16], [2]),
    };
    const outputs = await run(decoder, feeds, DECODER_OUTPUTS);
    const masks = outputs.low_res_masks.data as Float32Array;
    return Array.from(outputs.iou_predictions.data as Float32Array, (score, index) => ({
      score,
      logits: {
        width: LOGIT_SIDE,
        height: LOGIT_SIDE,
        data: masks.slice(index * LOGITS, (index + 1) * LOGITS),
      },
    }));
  }
}

async function run(
  { session, name }: ModelSession,
  feeds: Record<string, Tensor>,
  outputs: string[],
): Promise<Readonly<Record<string, Tensor>>> {
  return session.run(feeds, outputs).catch((error: unknown) => {
    throw new InputError(`${name} failed to run (${causeOf(error)}).`);
  });
}
