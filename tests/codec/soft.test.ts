import fc from 'fast-check';
import { expect, test } from 'vitest';
import { methodsToTry } from '@/lib/codec/depth';
import { codeGroup } from '@/lib/codec/depth/group';
import { createDepthMap, meanSquaredError } from '@/lib/codec/depth/map';
import { SoftDecoder } from '@/lib/codec/depth/soft/decoder';
import { SoftEncoder } from '@/lib/codec/depth/soft/encoder';
import { turnsOf } from '@/lib/codec/depth/soft/order';
import { Reconstructor } from '@/lib/codec/depth/soft/reconstructor';
import { scanOf } from '@/lib/codec/depth/soft/transform';
import { Workspace } from '@/lib/codec/depth/soft/workspace';
import { DamagedError } from '@/lib/errors';
import { wholeBox } from '@/lib/image/geometry';
import { seededRandom } from '../support/pictures';
import { softDepth } from '../support/soft-depth';
import { slidingDepths } from '../vectors/depth';

async function encode(maps, lambda, weightAt = () => 4096) {
  const workspace = new Workspace(maps[0]);
  const expected = [];
  const held = [];
  const encoder = new SoftEncoder(new Reconstructor(workspace), {
    onPicture: ({ frame, samples }) =>
      (expected[frame] = workspace.readMap(samples, createDepthMap(maps[0]))),
  });
  for (const [frame, map] of maps.entries()) {
    const levels = Int16Array.from(map.data, (level) => level >> 4);
    await encoder.add({
      box: wholeBox(map),
      levels,
      weights: levels.map((_, at) => weightAt(at)),
      knee: 4095,
      lambda,
    });
    held.push(frame + 1 - Object.keys(expected).length);
  }
  return { bytes: await encoder.finish(), expected, mostHeld: Math.max(...held) };
}

function decoderOf(bytes, size, count) {
  const workspace = new Workspace(size);
  const decoder = new SoftDecoder(new Reconstructor(workspace), bytes, count);
  return (frame) => workspace.readMap(decoder.samplesAt(frame), createDepthMap(size));
}

const framesOf = (count, mapAt = (frame) => softDepth(frame)) =>
  Array.from({ length: count }, (_, frame) => mapAt(frame));

test('the last frame of a run comes first, and then the middles', () => {
  const turns = turnsOf(21).map(({ frame, past, future }) => [frame, past, future].join());
  expect(turns.slice(0, 7)).toEqual(['0,,', '16,0,', '8,0,16', '4,0,8', '2,0,4', '1,0,2', '3,2,4']);
  expect(turns.slice(17)).toEqual(['20,16,', '18,16,20', '17,16,18', '19,18,20']);
});

test.each([8, 16, 32, 64])('a coefficient of a block of %i is a cosine of the orthonormal DCT', (side) => {
  const workspace = new Workspace({ width: 64, height: 64 });
  const { transform, trial, coded } = new Reconstructor(workspace);
  const box = { width: side, height: side };
  const { across, down } = scanOf(box);
  workspace.shorts.fill(2000, trial.address / 2, trial.address / 2 + 64 * 64);
  // Quantizer 10 has a step of 64.
  transform.reconstruct(box, [0, 0, 0, 0, 0, 0, 0, 0, 100], 10, trial, coded);
  expect([across[8], down[8]]).toEqual([2, 1]);
  const wave = (at, frequency) => Math.sqrt(2 / side) * Math.cos((Math.PI * frequency * (at + 0.5)) / side);
  for (let y = 0; y < side; y++)
    for (let x = 0; x < side; x++)
      expect(
        Math.abs(workspace.shorts[coded.address / 2 + 64 * y + x] - 2000 - 6400 * wave(x, 2) * wave(y, 1)),
      ).toBeLessThan(2);
});

test('any size, length and quality decodes to just what the encoder saw, in any order of frames', async () => {
  const side = fc.integer({ min: 1, max: 90 });
  await fc.assert(
    fc.asyncProperty(
      side,
      side,
      fc.integer({ min: 1, max: 36 }),
      fc.constantFrom(30, 3000, 3e5),
      fc.nat(),
      async (width, height, count, lambda, seed) => {
        const random = seededRandom(seed);
        const maps = framesOf(count, (frame) =>
          softDepth(frame * (seed % 4), { width, height }, { gain: 0.9 + 0.2 * random() }),
        );
        const { bytes, expected } = await encode(maps, lambda, (at) =>
          seed % 3 === 0 && at % width < 9 ? 0 : 4096,
        );
        const mapAt = decoderOf(bytes, maps[0], count);
        for (const frame of [...maps.keys(), ...framesOf(5, () => Math.floor(count * random()))])
          expect(meanSquaredError(mapAt(frame), expected[frame])).toBe(0);
      },
    ),
    { numRuns: 20, seed: 3 },
  );
});

test('a lower price for bits buys a truer map', async () => {
  const maps = framesOf(9);
  const results = [];
  for (const lambda of [1e5, 1e4, 1e3]) {
    const { bytes, expected } = await encode(maps, lambda);
    results.push({ bytes: bytes.length, levels: Math.sqrt(meanSquaredError(expected[5], maps[5])) / 257 });
  }
  expect([results[0].bytes < results[1].bytes, results[1].bytes < results[2].bytes]).toEqual([true, true]);
  expect([
    results[0].levels > results[1].levels,
    results[1].levels > results[2].levels,
    results[2].levels < 0.6,
  ]).toEqual([true, true, true]);
});

test('motion and a flickering scale cost little beside new maps', async () => {
  const bytesOf = async (maps) => (await encode(maps, 1e4)).bytes.length;
  const random = seededRandom(4);
  const alone = await bytesOf([softDepth(0)]);
  expect(await bytesOf(framesOf(17))).toBeLessThan(0.3 * 17 * alone);
  const flickering = framesOf(17, () =>
    softDepth(0, undefined, { gain: 0.85 + 0.3 * random(), offset: 3000 * random() }),
  );
  expect((await bytesOf(flickering)) - (await bytesOf(framesOf(17, () => softDepth(0))))).toBeLessThan(
    16 * 12,
  );
});

test('the encoder holds one run of maps and the first, however many come', async () => {
  expect(
    (
      await encode(
        framesOf(60, (frame) => softDepth(frame, { width: 24, height: 16 })),
        1e4,
      )
    ).mostHeld,
  ).toBe(17);
});

test('changed, shortened or random bytes end in maps or in damage, and then stay so', async () => {
  const size = { width: 70, height: 50 };
  const { bytes } = await encode(
    framesOf(7, (frame) => softDepth(3 * frame, size)),
    2e3,
  );
  const random = seededRandom(8);
  const spoilers = [
    () => bytes.with(Math.floor(random() * bytes.length), 256 * random()),
    () => bytes.subarray(0, random() * bytes.length),
    () => bytes.map((byte, at) => (at < 2 ? byte : 256 * random())),
  ];
  let refused = 0;
  for (let round = 0; round < 300; round++) {
    const mapAt = decoderOf(spoilers[round % 3](), size, 7);
    const outcomeOf = () => {
      try {
        return mapAt(5);
      } catch (error) {
        expect(error).toBeInstanceOf(DamagedError);
        return error.message;
      }
    };
    const outcome = outcomeOf();
    expect(
      typeof outcome === 'string' ? outcomeOf() === outcome : meanSquaredError(outcomeOf(), outcome) === 0,
    ).toBe(true);
    refused += Number(typeof outcome === 'string');
  }
  expect([refused > 60, refused < 300]).toEqual([true, true]);
});

test('auto takes it for soft maps, in a third of the bytes, and leaves sharp ones to edges and surfaces', async () => {
  async function codedBy(maps, methodsOf) {
    const format = { width: maps[0].width, height: maps[0].height, bits: 16 };
    const { method, bytes } = await codeGroup(
      maps,
      format,
      methodsOf(methodsToTry('auto', undefined, maps[0], format)),
      { mostError: 300 ** 2 },
    );
    return { id: method.id, bytes: bytes.length };
  }
  const soft = framesOf(6, (frame) => softDepth(frame, { width: 256, height: 100 }));
  const edges = methodsToTry('auto', undefined, slidingDepths(16)[0], { bits: 16 }).slice(0, 1);
  const chosen = await codedBy(soft, (all) => all);
  expect([chosen.id, (await codedBy(slidingDepths(16), (all) => all)).id]).toEqual([7, 5]);
  expect(chosen.bytes).toBeLessThan((await codedBy(soft, () => edges)).bytes / 3);
});
