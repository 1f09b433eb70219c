import { describe, expect, test } from 'vitest';
import { Workspace } from '@/lib/codec/depth/soft/workspace';
import { seededRandom } from '../support/pictures';
import * as reference from './block-references';

const random = seededRandom(23);
const workspace = new Workspace({ width: 64, height: 64 });
const { kernels, stride } = workspace;

/** A plane, margins and all, that also reads as a function of x and y. */
function planeOf(levelAt) {
  const { address } = workspace.takePlane();
  const indexOf = (x, y = 0) => (address + y * stride) / 2 + x;
  for (let y = -70; y < 134; y++)
    for (let x = -70; x < 134; x++) workspace.shorts[indexOf(x, y)] = levelAt(x, y);
  return Object.assign((x, y) => workspace.shorts[indexOf(x, y)], { address });
}

function wordsOf(columns, valueAt) {
  const address = workspace.allocate(4 * columns * 64);
  for (let at = 0; at < columns * 64; at++) workspace.words[address / 4 + at] = valueAt();
  return Object.assign((x, y) => workspace.words[address / 4 + y * columns + x], { address });
}

// Noise with both extremes in it, gentle noise, and weights of which some are 0.
const harsh = planeOf(() => Math.min(4095, Math.max(0, 5000 * random() - 450)));
const gentle = planeOf((x, y) => 2000 + 5 * x - 3 * y + 60 * random());
const weights = planeOf(() => (random() < 0.2 ? 0 : Math.min(32767, 34000 * random())));
const target = planeOf(() => 0);

describe.each([8, 16, 64])('in a block of side %i', (side) => {
  const samplesOf = (block) =>
    Array.from({ length: side * side }, (_, at) => block(at % side, Math.floor(at / side)) + 0);
  const expectTarget = (block) => expect(samplesOf(target)).toEqual(samplesOf(block));
  const toTarget = [target.address, stride, side, side];

  test('copying and transposing', () => {
    kernels.copyBlock(harsh.address, stride, ...toTarget);
    expectTarget(harsh);
    kernels.transposeBlock(harsh.address, stride, ...toTarget);
    expectTarget((x, y) => harsh(y, x));
  });

  test.each([1, 2, 3])(
    'a shift by %i quarters is the Catmull-Rom cubic, kept between its neighbours',
    (quarters) => {
      for (const block of [harsh, gentle]) {
        kernels.shiftBlock(block.address, stride, ...toTarget, 2, quarters);
        expectTarget(reference.shift(block, 1, 0, quarters));
        kernels.shiftBlock(block.address, stride, ...toTarget, stride, quarters);
        expectTarget(reference.shift(block, 0, 1, quarters));
      }
    },
  );

  test('blending and levelling', () => {
    kernels.blendBlocks(harsh.address, stride, gentle.address, stride, ...toTarget, 10923);
    expectTarget(reference.blend(harsh, gentle, 10923));
    for (const [gain, offset] of [
      [127, -2048],
      [-127, 2048],
      [3, 8],
    ]) {
      kernels.levelSamples(harsh.address, target.address, (side * stride) / 2, gain, offset);
      expectTarget(reference.level(harsh, gain, offset));
    }
  });

  test.each([50, 32767])('the error with a knee at %i, and the mean squared weight', (knee) => {
    const sumOf = (block) => samplesOf(block).reduce((sum, value) => sum + value);
    const error = kernels.blockError(
      harsh.address,
      weights.address,
      stride,
      gentle.address,
      stride,
      side,
      side,
      knee,
    );
    expect(error / sumOf(reference.error(harsh, weights, gentle, knee))).toBeCloseTo(1, 4);
    const cells = wordsOf(8, () => 0);
    let total = 0;
    for (let y = 0; y < side; y += 8) {
      kernels.meanSquaresOfCells(weights.address + y * stride, stride, cells.address, side / 8);
      total += new Float32Array(workspace.words.buffer, cells.address, side / 8).reduce(
        (sum, mean) => sum + 64 * mean,
        0,
      );
    }
    expect(total / sumOf((x, y) => weights(x, y) ** 2)).toBeCloseTo(1, 4);
  });

  test('taking a residual, and adding any', () => {
    const residual = wordsOf(side, () => (random() < 0.1 ? 2e6 : 6000) * (random() - 0.5));
    kernels.addToBlock(harsh.address, stride, residual.address, ...toTarget);
    expectTarget(reference.add(harsh, residual));
    kernels.subtractBlock(
      harsh.address,
      weights.address,
      stride,
      gentle.address,
      stride,
      residual.address,
      side,
      side,
    );
    expect(samplesOf(residual)).toEqual(samplesOf(reference.subtract(harsh, weights, gentle)));
  });

  test('a product of matrices, whose sums wrap around', () => {
    const left = wordsOf(16, () => 2 ** 20 * (random() - 0.5));
    const right = wordsOf(side, () => 4096 * (random() - 0.5));
    const product = wordsOf(side, () => 0);
    kernels.multiplyMatrices(left.address, 16, right.address, product.address, side, 11, side, 10);
    expect(samplesOf(product)).toEqual(samplesOf(reference.multiply(left, right, 11, 10)));
  });

  test('extending a line or a plane', () => {
    for (const slope of [-32, -13, 0, 3, 32]) {
      kernels.extendLine(harsh.address, ...toTarget, slope);
      expectTarget(reference.extendLine(harsh, slope));
    }
    kernels.extendPlane(harsh.address, gentle.address, 1900, ...toTarget);
    expectTarget(reference.extendPlane(harsh, gentle, 1900));
  });

  test('the loop filters', () => {
    for (const block of [harsh, gentle]) {
      for (const limit of [0, 20, 255]) {
        kernels.smoothBlock(block.address, target.address, stride, side, limit);
        expectTarget(reference.smooth(block, limit));
      }
      kernels.straightenBlock(block.address, target.address, stride, side);
      expectTarget(reference.straighten(block));
    }
  });
});

test('the temporal filter is the reference, but for rounding, and clears its sums', () => {
  const frames = [0, 1, 2, 3].map((row) => ({
    levels: gentle.address + row * stride,
    weights: weights.address + row * stride,
  }));
  const expected = Array.from({ length: 64 }, (_, x) =>
    reference.filterInTime(
      [0, 1, 2, 3].map((row) => ({ level: gentle(x, row), weight: weights(x, row) })),
      40,
      3,
    ),
  );
  const sums = workspace.zeros('sums', 12 * 64);
  for (const other of frames.slice(1))
    kernels.addToFilter(frames[0].levels, other.levels, other.weights, sums, 64, 40);
  kernels.finishFilter(frames[0].levels, frames[0].weights, sums, 64, 3);
  const errors = expected.flatMap(({ level, weight }, x) => [gentle(x, 0) - level, weights(x, 0) - weight]);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.51);
  expect(workspace.words.subarray(sums / 4, sums / 4 + 3 * 64).some(Boolean)).toBe(false);
});
