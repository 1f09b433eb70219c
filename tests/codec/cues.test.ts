import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { concatBytes, withChecksum } from '@/lib/codec/bytes';
import { cueMethods } from '@/lib/codec/contours';
import { codeCues } from '@/lib/codec/cues/decision';
import { cuesOfScene, FLAT_CUES, sceneOfCues } from '@/lib/codec/cues/frame-cues';
import { MapWriter } from '@/lib/codec/cues/map-writer';
import { cuesForPacket, readGop } from '@/lib/codec/cues/gop-reader';
import { splitNalUnits } from '@/lib/codec/cues/nal';
import { decodeGopCues, encodeGopCues } from '@/lib/codec/cues/payload';
import { extractCues, insertCues } from '@/lib/codec/cues/sei';
import { decodeMask, encodeMask } from '@/lib/codec/stored-mask';
import { renderDepth } from '@/lib/depth/depth-map';
import { meshPresets } from '@/lib/depth/mesh-presets';
import { createDepth } from '@/lib/depth/models';
import { InputError } from '@/lib/errors';
import { lumaOfPicture } from '@/lib/image/luma';
import {
  anyMask,
  awkwardMasks,
  disc,
  grainyPicture,
  maskOf,
  ORANGE,
  seededRandom,
} from '../support/pictures';
import { slidingDepth } from '../vectors/depth';

const size = { width: 64, height: 48 };

function sceneAt(frame) {
  const mask = maskOf(64, 48, disc(20 + frame, 24, 12));
  return {
    ...size,
    framesIntoShot: frame < 4 ? 60 + frame : frame - 4,
    stereo: {
      parallax: frame < 3 ? 2.37 : 10,
      convergence: 0.123,
      leftWindow: frame < 2 ? 0 : 1.25,
      rightWindow: 0.4,
    },
    background:
      frame === 4
        ? createDepth('automatic', { haze: 0.07 })
        : createDepth('stage', { mesh: meshPresets[frame % 5].mesh }),
    regions: [
      {
        label: 200,
        mask,
        depth: createDepth('planar', { onGround: frame > 1, turn: -90 + frame, footX: -3.995 }),
      },
      ...(frame === 2
        ? []
        : [{ label: 3, mask: maskOf(64, 48, (x, y) => (x + y) % 2), depth: createDepth('automatic') }]),
    ],
  };
}

const lumaAt = (frame) => lumaOfPicture(grainyPicture(64, 48, [[disc(20 + frame, 24, 12), ORANGE]]));

function encode(scenes, method = 'auto') {
  const packetFrames = scenes.map((_, packet) => (packet ? scenes.length - packet : 0));
  return encodeGopCues(
    {
      size,
      method: cueMethods.named(method),
      firstFrame: 300,
      frames: scenes.map(cuesOfScene),
      packetFrames,
    },
    lumaAt,
  );
}

async function decode(payload) {
  const gop = decodeGopCues(payload, () => lumaAt);
  const decoded = [];
  for (const frame of gop.plans.keys()) decoded.push(sceneOfCues(await gop.frameAt(frame), gop.size));
  return decoded;
}

const scenes = [0, 1, 2, 3, 4, 5].map(sceneAt);

describe('stored masks', () => {
  test.each(Object.entries(awkwardMasks))('%s comes back exactly', (_, mask) =>
    expect(decodeMask(encodeMask(mask))).toEqual(mask),
  );
  test('any mask comes back exactly', () =>
    fc.assert(fc.property(anyMask, (mask) => void expect(decodeMask(encodeMask(mask))).toEqual(mask))));
});

describe('payloads', () => {
  test.each(cueMethods.names)('scenes come back exactly by %s', async (method) => {
    const payload = await encode(scenes, method);
    expect(await decode(payload)).toEqual(scenes);
    expect(decodeGopCues(payload)).toMatchObject({
      firstFrame: 300,
      packetFrames: [0, 5, 4, 3, 2, 1],
      method: { name: method },
    });
  });

  test.each(['auto', 'points'])('64 regions come back exactly by %s', async (method) => {
    const crowded = scenes.slice(0, 3).map((scene, frame) => ({
      ...scene,
      regions: Array.from({ length: 64 }, (_, index) => ({
        label: 1 + 3 * index,
        mask: maskOf(64, 48, disc(8 * (index % 8) + frame, 6 * Math.floor(index / 8), 2 + (index % 7))),
        depth: createDepth('planar', { depth: index / 100 }),
      })),
    }));
    expect(await decode(await encode(crowded, method))).toEqual(crowded);
  });

  test('the stored payload still decodes to the scenes that it was made from', async () => {
    expect(await decode(readFileSync('tests/vectors/gop.cues'))).toEqual(scenes);
  });

  test('frames in which nothing changes cost under a byte each', async () => {
    const lengthOf = async (count) =>
      (
        await encodeGopCues(
          {
            size,
            method: cueMethods.named('auto'),
            firstFrame: 0,
            frames: Array(count).fill(cuesOfScene(scenes[3])),
            packetFrames: [...Array(count).keys()],
          },
          lumaAt,
        )
      ).length;
    expect((await lengthOf(61)) - (await lengthOf(1))).toBeLessThan(60);
  });

  test('a flipped bit anywhere is caught', async () => {
    const payload = await encode(scenes);
    payload.forEach((byte, at) =>
      expect(readGop(payload.with(at, byte ^ 16), size).fault).toMatch('checksum'),
    );
  });

  test('a newer version is refused by name, and cues for another size are not used', async () => {
    const payload = await encode(scenes);
    expect(() => readGop(withChecksum(payload.slice(0, -4).with(0, 9)), size)).toThrow(
      /newer Relievo \(cue version 9\)/,
    );
    expect(readGop(payload, { width: 128, height: 96 }).fault).toBe(
      'its cues are for 64x48, but the picture is 128x96',
    );
  });

  test('a packet that the cues do not cover is flat, and says so', async () => {
    expect(await cuesForPacket(readGop(await encode(scenes), size), scenes.length)).toMatchObject({
      cues: FLAT_CUES,
      cause: 'missing',
    });
  });

  test('over a changed picture, cues that read it go flat and say why, and those that do not are whole', async () => {
    const changed = (frame) => ({ ...lumaAt(frame), data: lumaAt(frame).data.with(3, 0) });
    const faultBy = async (method) =>
      (
        await cuesForPacket(
          readGop(await encode(scenes, method), size, () => changed),
          2,
        )
      ).fault;
    expect([await faultBy('auto'), await faultBy('points'), await faultBy('shape')]).toEqual([
      expect.stringContaining('its picture is damaged or has been changed'),
      expect.stringContaining('its picture is damaged or has been changed'),
      undefined,
    ]);
  });

  test('a frame after pictures that were cut off gets the last outlines that can be read', async () => {
    const gop = decodeGopCues(
      await encode(scenes),
      () => (frame) => (frame === 4 ? undefined : lumaAt(frame)),
    );
    expect(sceneOfCues(await gop.frameAt(5), size).regions[0].mask).toEqual(scenes[3].regions[0].mask);
  });

  test.each(['auto', 'points'])(
    'nonsense under a good checksum ends in a plain error or in usable cues, by %s',
    async (method) => {
      const body = (await encode(scenes, method)).slice(0, -4);
      const random = seededRandom(5);
      let refused = 0;
      for (let round = 0; round < 200; round++) {
        try {
          await decode(withChecksum(body.with(Math.floor(random() * body.length), random() * 256)));
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          refused++;
        }
      }
      expect(refused).toBeGreaterThan(100);
    },
  );
});

describe('a sharp map', () => {
  const shown = [0, 1, 2, 3].map((frame) => {
    const mask = maskOf(97, 71, disc(30.5 + 2 * frame, 34.5, 19.99));
    const regions = frame === 2 ? [] : [{ label: 1, mask, depth: createDepth('pixels') }];
    return { ...mask, ...FLAT_CUES, regions, pixels: slidingDepth(frame, 16) };
  });
  async function encodeWithPixels(frames) {
    const writer = new MapWriter({ crf: 13, tolerance: 0 });
    for (const scene of frames)
      await writer.add(scene, cuesOfScene(scene), lumaOfPicture(grainyPicture(97, 71, [])));
    const gop = {
      size: { width: 97, height: 71 },
      method: cueMethods.named('shape'),
      firstFrame: 0,
      frames: frames.map(cuesOfScene),
      packetFrames: [0, 1, 2, 3],
      maps: await writer.finish(),
    };
    return (await codeCues(gop, 0, 1)).payload;
  }

  test("a region's depth comes back right up to its outline, in any order of frames", async () => {
    const gop = decodeGopCues(await encodeWithPixels(shown));
    for (const frame of [3, 0, 2, 1, 1]) {
      const [decoded, truth] = [sceneOfCues(await gop.frameAt(frame), gop.size), shown[frame]].map(
        (scene) => renderDepth(scene).data,
      );
      expect(Math.max(...decoded.map((depth, at) => Math.abs(depth - truth[at])))).toBeLessThan(6 / 255);
    }
  });

  test('what lies outside the region costs nothing', async () => {
    const random = seededRandom(1);
    const noisy = shown.map((scene) => ({
      ...scene,
      pixels: {
        ...scene.pixels,
        data: scene.pixels.data.map((level, at) => (scene.data[at] ? level : 65535 * random())),
      },
    }));
    expect((await encodeWithPixels(noisy)).length).toBeLessThan(
      1.05 * (await encodeWithPixels(shown)).length,
    );
  });

  test('nonsense under a good checksum ends in a plain error or in usable cues', async () => {
    const body = (await encodeWithPixels(shown)).slice(0, -4);
    const random = seededRandom(5);
    const outcomes = [];
    for (let round = 0; round < 60; round++)
      outcomes.push(
        await decode(withChecksum(body.with(7 + Math.floor(random() * 60), random() * 256))).catch(
          (error) => error,
        ),
      );
    const failures = outcomes.filter((outcome) => !Array.isArray(outcome));
    expect([failures.filter((error) => !(error instanceof InputError)), failures.length > 10]).toEqual([
      [],
      true,
    ]);
  });
});

describe('SEI', () => {
  const packet = Uint8Array.of(0, 0, 0, 1, 0x09, 0xf0, 0, 0, 1, 0x65, 0x88, 0x84);
  const withLengths = (annexB) =>
    concatBytes(
      splitNalUnits(annexB, 'annexB').flatMap(({ header, end }) => [
        [0, 0, (end - header) >> 8, end - header],
        annexB.subarray(header, end),
      ]),
    );

  test('goes between the delimiter and the slice, escaped', () => {
    const written = insertCues(packet, Uint8Array.of(0, 0, 1));
    expect(splitNalUnits(written, 'annexB').map(({ type }) => type)).toEqual([9, 6, 5]);
    expect([...written.subarray(10, 13), ...written.subarray(29, 34)]).toEqual([6, 5, 19, 0, 0, 3, 1, 0x80]);
  });

  test('any payload comes back out, in either framing, and leaves the picture as it was', () => {
    fc.assert(
      fc.property(fc.uint8Array({ max: 4, maxLength: 600, size: 'max' }), (payload) => {
        const written = insertCues(packet, payload);
        expect(extractCues(written, 'annexB')).toEqual({ payload, picture: packet });
        expect(extractCues(withLengths(written), 4)).toEqual({ payload, picture: withLengths(packet) });
      }),
      { examples: [[new Uint8Array(255 - 16)]] },
    );
  });
});
