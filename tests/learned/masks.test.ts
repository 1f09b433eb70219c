import { mkdirSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { renderDemoMask, renderDemoPicture } from '@/lib/demo/render';
import { subjects } from '@/lib/demo/subjects';
import { wholeBox } from '@/lib/image/geometry';
import { maskBounds } from '@/lib/image/mask';
import { logitsOfText, logitsToText } from '@/lib/learned/masks/wire';
import { openMaskNetwork } from '@/lib/pipeline/models/mask-files';
import { Clicker } from '@/lib/segment/model/clicks';
import { cropBoxFor, positiveMask } from '@/lib/segment/model/crops';
import { scratchFolder } from '../support/files';
import { maskModelOn, MOBILE_SAM, publishedFiles } from '../support/mask-model';
import { writeOnnx } from '../support/onnx';
import { area, BLUE, disc, grainyPicture, iou, maskOf, ORANGE, rectangle } from '../support/pictures';

const path = scratchFolder();
const click = (x, y, isObject = true) => ({ x: x + 0.5, y: y + 0.5, isObject });
const ball = disc(130, 130, 85);
const crate = rectangle(280, 60, 150, 150);
const picture = grainyPicture(480, 270, [
  [ball, ORANGE],
  [crate, BLUE],
]);
const both = maskOf(480, 270, (x, y) => ball(x, y) || crate(x, y));
let model, clicker;

beforeAll(async () => {
  model = await maskModelOn(() => picture);
  clicker = new Clicker(model, 0, picture);
});

test("a click or a box outlines a subject on the picture's own pixels, from one embedding", async () => {
  const clicked = await clicker.start({ clicks: [click(130, 130)] });
  const boxed = await clicker.start({ clicks: [], box: { left: 270, top: 50, width: 172, height: 170 } });
  expect(iou(clicked.mask, maskOf(480, 270, ball))).toBeGreaterThan(0.995);
  expect(iou(boxed.mask, maskOf(480, 270, crate))).toBeGreaterThan(0.995);
  expect(model.embeddingCount).toBe(1);
});

test('a further click only adds or only takes away, and leaves the rest as it was', async () => {
  const notched = maskOf(480, 270, (x, y) => ball(x, y) || rectangle(200, 240, 30, 20)(x, y));
  const added = await clicker.correct(notched, [click(130, 130), click(350, 135)]);
  expect(notched.data.every((inside, at) => added.mask.data[at] >= inside)).toBe(true);
  expect(iou(added.mask, both)).toBeGreaterThan(0.97);
  const removed = await clicker.correct(both, [click(130, 130), click(350, 135, false)]);
  expect(iou(removed.mask, maskOf(480, 270, ball))).toBeGreaterThan(0.98);
});

test("a click just inside a subject's edge is obeyed, and does not take the subject away", async () => {
  const { mask } = await clicker.correct(maskOf(480, 270, ball), [click(130, 130), click(212, 130, false)]);
  expect(mask.data[130 * 480 + 212]).toBe(0);
  expect(iou(mask, maskOf(480, 270, ball))).toBeGreaterThan(0.9);
});

test('a small subject is enlarged, though not while the artist waits', async () => {
  const demo = renderDemoPicture(30);
  const truth = subjects.map((subject) => renderDemoMask(subject, 30)).sort((a, b) => area(a) - area(b))[0];
  const own = await maskModelOn(() => demo);
  const small = new Clicker(own, 30, demo);
  const prompt = { clicks: [], box: maskBounds(truth) };
  expect((await small.start(prompt, { isHasty: true })).isRough).toBe(true);
  const { mask, isRough } = await small.start(prompt);
  expect([isRough, own.embeddingCount]).toEqual([false, 2]);
  expect(iou(mask, truth)).toBeGreaterThan(0.9);
  expect((await small.start(prompt, { isHasty: true })).isRough).toBe(false);
});

test('a crop holds its subject and stays in the picture, wherever that lies', () => {
  const size = { width: 1920, height: 801 };
  for (const side of [3, 150, 500, 700]) {
    for (let left = 0; left + side <= size.width; left += 97) {
      for (const top of [0, 50, size.height - side]) {
        const crop = cropBoxFor({ left, top, width: side, height: side }, size);
        const margins = [
          left - crop.left,
          top - crop.top,
          crop.left + crop.width - left - side,
          crop.top + crop.height - top - side,
        ];
        const room = [
          crop.left,
          crop.top,
          size.width - crop.left - crop.width,
          size.height - crop.top - crop.height,
        ];
        expect(Math.min(...margins, ...room)).toBeGreaterThanOrEqual(0);
      }
    }
  }
});

test('the published signatures give the same masks, and a part and a whole to choose from', async () => {
  mkdirSync(path('published'));
  for (const [name, bytes] of Object.entries(publishedFiles()))
    writeFileSync(path(`published/${name}`), bytes);
  const target = grainyPicture(480, 270, [
    [disc(240, 135, 100), ORANGE],
    [disc(240, 135, 40), BLUE],
  ]);
  const crop = wholeBox(target);
  const answers = [];
  for (const folder of [MOBILE_SAM, path('published')]) {
    const network = await openMaskNetwork(folder);
    const embedding = await network.embed(target, crop);
    const masksFor = async (clicks, wantsChoices) =>
      (await network.decode(embedding, crop, { clicks }, wantsChoices)).map(({ logits }) =>
        positiveMask(logits),
      );
    answers.push({
      one: await masksFor([click(240, 135)], true),
      two: await masksFor([click(240, 135), click(170, 135)]),
    });
    await network.release();
  }
  const [single, multi] = answers;
  expect([single.one.length, multi.one.length, multi.two.length]).toEqual([2, 4, 1]);
  expect(iou(single.one[0], multi.one[0])).toBeGreaterThan(0.99);
  expect(iou(single.two[0], multi.two[0])).toBeGreaterThan(0.99);
  const areas = multi.one.map(area);
  expect(Math.max(...areas) / Math.min(...areas)).toBeGreaterThan(4);
});

test('a folder that is no mask model is refused by what it lacks', async () => {
  mkdirSync(path('depth'));
  await expect(openMaskNetwork(path('depth'))).rejects.toThrow('has no decoder');
  writeOnnx(path('depth/a.onnx'));
  writeOnnx(path('depth/b.onnx'));
  await expect(openMaskNetwork(path('depth'))).rejects.toThrow('more than one encoder: a.onnx and b.onnx');
  await expect(openMaskNetwork(path('depth/a.onnx'))).rejects.toThrow('is a file');
});

test('logits come through the wire to a 256th, and large ones keep their sign', () => {
  const data = Float32Array.from({ length: 256 * 256 }, (_, at) => [0.3, -7.77, 500, -500][at % 4]);
  const [small, negative, large, least] = logitsOfText(logitsToText({ data })).data.slice(-4);
  expect([small, negative]).toEqual([expect.closeTo(0.3, 2), expect.closeTo(-7.77, 2)]);
  expect([large > 100, least < -100]).toEqual([true, true]);
  expect(() => logitsOfText('AAAA')).toThrow('256 by 256');
});
