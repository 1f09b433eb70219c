import { writeFileSync } from 'node:fs';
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

/** A real ONNX model whose output is `bias` plus a weighted sum of each pixel's channels, then put through any operators in `then`. */
export function onnxModel({
  weights = [1, 0, 0],
  bias = 0,
  shape = [1, 3, 'height', 'width'],
  then = [],
  outputs = 1,
  elemType,
} = {}) {
  const steps = [
    ...(shape[3] === 3
      ? [{ opType: 'Transpose', attribute: [{ name: 'perm', type: INTS, ints: [0, 3, 1, 2] }] }]
      : []),
    ...(elemType ? [{ opType: 'Cast', attribute: [{ name: 'to', type: 2, i: FLOAT }] }] : []),
    { opType: 'Conv', more: ['weights', 'bias'] },
    ...then.map((opType) => ({ opType })),
  ];
  const graph = {
    name: 'test',
    node: steps.map(({ more = [], ...step }, at) => ({
      ...step,
      input: [`value${at}`, ...more],
      output: [`value${at + 1}`],
    })),
    initializer: [
      {
        name: 'weights',
        dataType: FLOAT,
        dims: [outputs, 3, 1, 1],
        floatData: Array(outputs).fill(weights).flat(),
      },
      { name: 'bias', dataType: FLOAT, dims: [outputs], floatData: Array(outputs).fill(bias) },
    ],
    input: [tensorNamed('value0', shape, elemType)],
    output: [tensorNamed(`value${steps.length}`)],
  };
  return onnx.ModelProto.encode(
    onnx.ModelProto.create({ irVersion: 7, opsetImport: [{ version: 13 }], graph }),
  ).finish();
}

export function writeOnnx(path, options) {
  writeFileSync(path, onnxModel(options));
  return path;
}
