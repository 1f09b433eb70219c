// How well automatic depth ranks pixels, beside a plain top-to-bottom ramp.
// Usage: npm run bench:automatic -- [PICTURE:DEPTH]... In a depth map, 0 is unknown. The demo shot is always measured.
import { renderDemoPicture, renderTrueDepth } from '@/lib/demo/render';
import { createDepth } from '@/lib/depth/models';
import { readPicture } from '@/lib/media/node/picture-files';
import { spearman } from '@/lib/quality/ranks';
import { frameOfPicture } from '@/lib/image/convert';
import { using } from '@/lib/image/frame';
import { ViewMaker } from '@/lib/stereo/views';

const OFF = { haze: 0, motion: 0, defocus: 0, layout: 0, height: 0 };
const WAYS = {
  automatic: {},
  ...Object.fromEntries(Object.keys(OFF).map((hint) => [hint, { ...OFF, [hint]: 1 }])),
};
const SPACING = 7;

async function correlations(pictureAt, frame, truthAt) {
  const { width, height } = await pictureAt(frame);
  const pixels = Array.from(
    { length: Math.floor((width * height) / SPACING) },
    (_, at) => at * SPACING,
  ).filter((pixel) => truthAt(pixel) !== undefined);
  const against = (valueAt) => spearman(pixels.map(valueAt), pixels.map(truthAt));
  const row = { ramp: against((pixel) => Math.floor(pixel / width)) };
  const maker = new ViewMaker(async (frame) => frameOfPicture(await pictureAt(frame)));
  for (const [name, values] of Object.entries(WAYS)) {
    const scene = {
      width,
      height,
      regions: [],
      framesIntoShot: frame,
      background: createDepth('automatic', values),
    };
    const data = using(await maker.viewsAt(frame, scene), (views) => views.depth().data.slice());
    row[name] = against((pixel) => data[pixel]);
  }
  return row;
}

const meanOf = (rows) =>
  Object.fromEntries(
    Object.keys(rows[0]).map((name) => [
      name,
      +(rows.reduce((sum, row) => sum + row[name], 0) / rows.length).toFixed(3),
    ]),
  );

const table = {};
for (const word of process.argv.slice(2)) {
  const [picture, { data }] = await Promise.all(word.split(':').map(readPicture));
  table[word.split(':')[0].split('/').slice(-2).join('/')] = meanOf([
    await correlations(
      () => picture,
      0,
      (pixel) => data[4 * pixel] || undefined,
    ),
  ]);
}
if (process.argv.length > 2) table['mean of those'] = meanOf(Object.values(table));
const demo = [];
for (const frame of [10, 35, 60, 85]) {
  const { data } = renderTrueDepth(frame);
  demo.push(
    await correlations(
      (at) => renderDemoPicture(at),
      frame,
      (pixel) => data[pixel],
    ),
  );
}
console.table({ ...table, 'the demo shot': meanOf(demo) });
