import { expect, test } from 'vitest';
import { NEAREST } from '@/lib/depth/pixels';
import { planeOf } from '@/lib/image/plane';
import { draftedRuns } from '@/lib/learned/depth/key-frames';
import { paceNamed } from '@/lib/learned/depth/paces';
import { movingDisc, SIZE } from '../support/moving-disc';
import { seededRandom } from '../support/pictures';

/** The network knows the truth, but gives it noisily and on another scale each time. */
async function drafted({ pictureAt, depthAt }, pace, { first = 0, last = 24, known, extra = () => 0 } = {}) {
  const frameOf = new Map();
  const keys = [];
  const network = {
    async disparityOf(picture) {
      const frame = frameOf.get(picture);
      const random = seededRandom(7919 * (frame + 1));
      const gain = 1 + 9 * random();
      const offset = 20 * random();
      const { data } = depthAt(frame);
      keys.push(frame);
      return planeOf(SIZE, (at) => gain * (data[at] + extra(frame, at) + 0.03 * (random() - 0.5)) + offset);
    },
  };
  async function* pictures() {
    for (let frame = first; frame <= last; frame++) {
      const picture = pictureAt(frame);
      frameOf.set(picture, frame);
      yield picture;
    }
  }
  const maps = [];
  for await (const run of draftedRuns(network, pictures(), paceNamed(pace), known)) maps.push(...run);
  return { maps, keys };
}

const wallOf = ({ data }) =>
  [...data.subarray(100 * SIZE.width + 60, 100 * SIZE.width + 160)].map((level) => level / NEAREST);
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

test('keys are far apart while little moves, close when much does, and on the first and last frames', async () => {
  expect((await drafted(movingDisc(0, 0), 'normal', { last: 26 })).keys).toEqual([0, 12, 24, 26]);
  const { keys, maps } = await drafted(movingDisc(6, 1), 'normal', { last: 16 });
  expect([maps.length, keys.at(-1)]).toEqual([17, 16]);
  expect(Math.max(...keys.slice(1).map((key, at) => key - keys[at]))).toBeLessThan(9);
  expect((await drafted(movingDisc(0, 0), 'every-frame', { last: 3 })).keys).toEqual([0, 1, 2, 3]);
});

test.each(['draft', 'normal', 'every-frame'])(
  'at the pace %s the scale holds, with no pulse at the keys, even as something nearer comes in',
  async (pace) => {
    const extra = (frame, at) => (frame >= 14 && at % SIZE.width < 6 ? 1 : 0);
    const levels = (await drafted(movingDisc(2, 0), pace, { extra })).maps.map((map) => mean(wallOf(map)));
    // Scaled frame by frame, the intruder would move the wall by 0.08 at once.
    expect(Math.max(...levels.slice(1).map((level, at) => Math.abs(level - levels[at])))).toBeLessThan(0.005);
    const alone = (await drafted(movingDisc(2, 0), pace)).maps.map((map) => mean(wallOf(map)));
    expect(Math.max(...alone) - Math.min(...alone)).toBeLessThan(0.005);
  },
);

test("on every frame, the network's shimmer is calmed", async () => {
  const [before, after] = (await drafted(movingDisc(2, 0), 'every-frame', { last: 8 })).maps
    .slice(7)
    .map(wallOf);
  // The noise alone would change it by 0.012.
  expect(mean(after.map((level, at) => Math.abs(level - before[at])))).toBeLessThan(0.004);
});

test('going on from a key gives just what one run does', async () => {
  const whole = await drafted(movingDisc(), 'normal', { last: 16 });
  const first = whole.keys[1];
  const rest = await drafted(movingDisc(), 'normal', { first, last: 16, known: whole.maps[first] });
  expect(
    Buffer.concat(rest.maps.map(({ data }) => Buffer.from(data.buffer))).equals(
      Buffer.concat(whole.maps.slice(first + 1).map(({ data }) => Buffer.from(data.buffer))),
    ),
  ).toBe(true);
});
