import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import protos from 'onnx-proto';

const { onnx } = protos;
const FLOAT = 1;
const INTS = 7;
const tensorNamed = (name, shape, elemType = FLOAT) => ({
  name,
  type: {
    tensorType: {
      elemType,
      shape: shape && {
        dim: shape.map((side) => (typeof side === 'string' ? { dimParam: side } : { dimValue: side })),
      },
    },
  },
});

const INT64 = 7;
const EXTERNAL = 1;

/** Weights under which warm colours are near and blue is far, which is enough to pass the check on the demo shot. */
export const WARMTH = [1, 0, -1];

/**
 * A real ONNX model, with Depth Anything V2's signature unless `shape` gives another. Its output is `bias` plus a weighted sum of
 * each pixel's channels, then put through any operators in `then`. With `external`, its weights are in the file of that name.
 */
export function onnxModel({
  weights = [1, 0, 0],
  bias = 0,
  shape = [1, 3, 'height', 'width'],
  then = [],
  outputs = 1,
  elemType,
  external,
} = {}) {
  const squeeze = { opType: 'Squeeze', more: ['axis'] };
  const steps = [
    ...(shape.length === 5 ? [squeeze] : []),
    ...(shape[3] === 3
      ? [{ opType: 'Transpose', attribute: [{ name: 'perm', type: INTS, ints: [0, 3, 1, 2] }] }]
      : []),
    ...(elemType ? [{ opType: 'Cast', attribute: [{ name: 'to', type: 2, i: FLOAT }] }] : []),
    { opType: 'Conv', more: ['weights', 'bias'] },
    ...then.map((opType) => ({ opType })),
    ...(outputs === 1 && shape.length === 4 ? [squeeze] : []),
  ];
  const nameAt = (at) => (at === 0 ? 'pixel_values' : at === steps.length ? 'predicted_depth' : `value${at}`);
  const graph = {
    name: 'test',
    node: steps.map(({ more = [], ...step }, at) => ({
      ...step,
      input: [nameAt(at), ...more],
      output: [nameAt(at + 1)],
    })),
    initializer: [
      {
        name: 'weights',
        dataType: FLOAT,
        dims: [outputs, 3, 1, 1],
        ...(external
          ? { dataLocation: EXTERNAL, externalData: [{ key: 'location', value: external }] }
          : { floatData: Array(outputs).fill(weights).flat() }),
      },
      { name: 'bias', dataType: FLOAT, dims: [outputs], floatData: Array(outputs).fill(bias) },
      { name: 'axis', dataType: INT64, dims: [1], int64Data: [1] },
    ],
    input: [tensorNamed(nameAt(0), shape, elemType)],
    output: [tensorNamed(nameAt(steps.length))],
  };
  // As Depth Anything 3 does, it gives another map too.
  if (shape.length === 5) {
    graph.node.push({ opType: 'Neg', input: ['predicted_depth'], output: ['confidence'] });
    graph.output.unshift(tensorNamed('confidence'));
  }
  return onnx.ModelProto.encode(
    onnx.ModelProto.create({ irVersion: 7, opsetImport: [{ version: 13 }], graph }),
  ).finish();
}

export function writeOnnx(path, options) {
  writeFileSync(path, onnxModel(options));
  if (options?.external)
    writeFileSync(join(dirname(path), options.external), Float32Array.from(options.weights));
  return path;
}
