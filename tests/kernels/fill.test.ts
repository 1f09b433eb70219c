import { describe, expect, test } from 'vitest';
import { Frame } from '@/lib/image/frame';
import { BlockTemplate, TEMPLATE_BYTES } from '@/lib/stereo/fill/block-template';
import { disocclusionsIn } from '@/lib/stereo/fill/disocclusions';
import { inpaintDisocclusions } from '@/lib/stereo/fill/inpaint';
import { Sightings } from '@/lib/stereo/fill/sightings';
import { OtherFrames } from '@/lib/stereo/other-frames';
import { UNSEEN, View } from '@/lib/stereo/view';
import { channelsOf, kept, wordOf } from '../support/frames';
import { seededRandom, texture } from '../support/pictures';
import { changeOf, findTemplate, inpaintedAt, sightingOf, templateOf } from './fill-references';

const random = seededRandom(5);
const height = 40;
const TEAR = 0.0625;
const worst = (got, wanted) => Math.max(...wanted.map((value, at) => Math.abs(got[at] - value)));

/** A textured backdrop that has moved by `pan`, behind a slanting post. Depths are exact in single precision. */
function viewOf(width, pan, postAt, postDepth = 0.875) {
  const places = Array.from({ length: width * height }, (_, at) => [at % width, Math.floor(at / width)]);
  const isPost = ([x, y]) => Math.abs(x - postAt - y / 5) < 4;
  const levelAt = ([x, y], channel) =>
    Math.round(4 * texture(3 * (x + pan) + 50 * channel, 4 * y + pan) + 12 * random());
  const colours = places.map((place) => [0, 1, 2].map((channel) => levelAt(place, channel)));
  const depths = places.map((place) => (isPost(place) ? postDepth : 0.25 + Math.floor(8 * random()) / 256));
  return { width, height, colours, depths };
}

function framesOf(view) {
  return {
    colours: kept(Frame.copyOf('xv30le', view, Int32Array.from(view.colours, wordOf))),
    depth: kept(Frame.copyOf('grayf32le', view, Float32Array.from(view.depths))),
  };
}

function asOtherFrame(view, offset = 4, weight = 1) {
  const others = new OtherFrames(view);
  kept({ release: () => others.forget() });
  others.offer(4, () => framesOf(view), 4);
  return { ...others.of(3, 3)[0], offset, weight };
}

describe.each([23, 64, 101])('at width %i', (width) => {
  test.each([
    ['in the middle', { left: 2, top: 9, width: 20, height: 16 }, -2.4, 0],
    ['with a search', { left: 3, top: 4, width: 19, height: 30 }, 7.3, 10],
    ['partly off the picture', { left: 0, top: 0, width, height }, 3.6, 30],
  ])('a template is found %s as the reference finds it', (_, box, pan, reach) => {
    const own = viewOf(width, 0, 12);
    const then = viewOf(width, pan, 30);
    const frames = framesOf(own);
    const other = asOtherFrame(then);
    const bounds = { farthest: 0.2578125, nearest: 0.5, clearance: 2 };
    const guesses = [
      { x: 0.7, y: -0.2 },
      { x: 2.2, y: 1 },
    ];
    frames.depth.pool.withBlocks([TEMPLATE_BYTES], ([address]) => {
      const template = new BlockTemplate(frames, address);
      template.take(box, 2, bounds);
      const wanted = templateOf(own, box, 2, bounds);
      expect(template.contrast).toBeCloseTo(wanted.contrast, 3);
      const match = findTemplate(wanted, then, ...guesses, reach);
      expect(
        worst(Object.values(template.findIn(other, ...guesses, reach)), Object.values(match)),
      ).toBeLessThan(1e-3);
      expect(template.changeIn(other)).toEqual(changeOf(wanted, own, then, match));
    });
  });

  test('sightings are the reference within rounding', () => {
    const sights = [1, -2, 3, -9, 20].map((offset) => ({
      view: viewOf(width, offset, 12 + 2 * offset),
      offset,
      weight: offset === 20 ? 0.5 : 1,
      match: {
        x: -1.25 * offset + 0.125,
        y: 0.375 * offset + 0.0625,
        brightness: offset,
        depth: 0.03125,
        confidence: 0.625,
      },
    }));
    const others = sights.map(({ view, offset, weight }) => asOtherFrame(view, offset, weight));
    const runs = Array.from({ length: height }, (_, y) => {
      const start = (y * 7) % (width - 9);
      return { y, start, end: start + 1 + (y % 9), shift: 2.25, depth: 0.25 };
    });
    const { pool } = others[0].colours;
    const got = new Map();
    pool.withBlocks([Sightings.bytesFor(runs)], ([address]) => {
      const sightings = new Sightings(pool, address, Sightings.bytesFor(runs));
      for (const run of runs) {
        sightings.beginBand([run]);
        others.forEach(
          (other, at) => sightings.isOpenTo(other) && sightings.add(other, sights[at].match, TEAR),
        );
      }
      sightings.settle();
      sightings.forEach(width, (pixel, colour, confidence) =>
        got.set(pixel, [...channelsOf(colour), 100 * confidence]),
      );
    });
    let shown = 0;
    for (const { y, start, end, shift, depth } of runs) {
      for (let x = start; x < end; x++) {
        const { colour, confidence } = sightingOf({ ownX: x - shift, y, depth }, sights, TEAR);
        if (confidence === 0) continue;
        expect(worst(got.get(y * width + x), [...colour, 100 * confidence])).toBeLessThan(0.51);
        shown++;
      }
    }
    expect(got.size).toBe(shown);
    expect(shown).toBeGreaterThan(100);
  });

  test.each([false, true])('inpainting is the reference within rounding, with texture %s', (addsTexture) => {
    const plain = viewOf(width, 0, 10);
    const isUnseen = (x, y) =>
      x < y % 4 || x >= width - (y % 3) || (x - y / 5 >= 14 && x - y / 5 < 14 + (y % 7));
    plain.depths = plain.depths.map((depth, at) =>
      isUnseen(at % width, Math.floor(at / width)) ? UNSEEN : depth,
    );
    const view = kept(View.over(framesOf(plain).colours));
    view.depth.floats().set(plain.depths);
    const disocclusions = disocclusionsIn(view);
    inpaintDisocclusions(disocclusions, view, TEAR, addsTexture);
    const wanted = [...plain.colours];
    for (const disocclusion of disocclusions)
      for (let x = disocclusion.start; x < disocclusion.end; x++)
        wanted[disocclusion.y * width + x] = inpaintedAt(plain, x, disocclusion, TEAR, addsTexture);
    expect(worst(Array.from(view.colours.words(), channelsOf).flat(), wanted.flat())).toBeLessThan(0.51);
  });
});
