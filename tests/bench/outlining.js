// Times the outlining tools at 1080p in Chromium, beside opencv.js on the same input.
// Usage: npm run bench:outlining [-- PICTURE MASK]. Without files it uses the demo's balloon.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import sharp from 'sharp';
import { launchBrowser } from '../browser/artist';
import { renderDemoMask, renderDemoPicture } from '@/lib/demo/render';
import { subjects } from '@/lib/demo/subjects';
import { greyPicture } from '@/lib/image/picture';

const [pictureFile, maskFile] = process.argv.slice(2);
const fromPixels = ({ width, height, data }) => sharp(data, { raw: { width, height, channels: 4 } });
const at1080p = (image) =>
  image.resize(1920, 1080, { fit: 'fill' }).toColourspace('srgb').ensureAlpha().raw().toBuffer();
const balloon = renderDemoMask(subjects[1], 30);

async function bundle(entry) {
  return (await build({ entryPoints: [`tests/bench/${entry}`], bundle: true, write: false })).outputFiles[0]
    .contents;
}

const files = {
  '/': '<!doctype html><script src="opencv.js"></script><script src="page.js"></script>',
  '/opencv.js': readFileSync(createRequire(import.meta.url).resolve('@techstark/opencv-js')),
  '/page.js': await bundle('outlining-page.js'),
  '/worker.js': await bundle('outlining-worker.js'),
  '/picture': await at1080p(pictureFile ? sharp(pictureFile) : fromPixels(renderDemoPicture(30))),
  '/mask': await at1080p(maskFile ? sharp(maskFile) : fromPixels(greyPicture(balloon, balloon.data, 255))),
};
const server = createServer(({ url }, response) =>
  response.setHeader('Content-Type', url === '/' ? 'text/html' : 'text/javascript').end(files[url]),
);
await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
const browser = await launchBrowser();
try {
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const { ours, theirs } = await page.evaluate(() => window.measure());
  const percentile = (times, share) =>
    times.toSorted((a, b) => a - b)[Math.floor(share * (times.length - 1))];
  const total = (times) => times.reduce((sum, time) => sum + time);
  const rows = [
    ['Pointer move to wire, 95th percentile', 16, ({ moves }) => percentile(moves, 0.95)],
    ['Anchor to first wire, slowest', 100, ({ anchors }) => Math.max(...anchors)],
    [
      'A whole scissors outline',
      undefined,
      ({ moves, anchors, setUp }) => total(moves) + total(anchors) + setUp,
    ],
    ['Box to mask', undefined, ({ box }) => box],
    ['Correcting stroke to mask, median', 200, ({ strokes }) => percentile(strokes, 0.5)],
    ['Correcting stroke to mask, slowest', undefined, ({ strokes }) => Math.max(...strokes)],
  ];
  const round = (value) => Number(value.toFixed(1));
  console.table(
    Object.fromEntries(
      rows.map(([name, aim = '', pick]) => [
        name,
        {
          'aim, ms': aim,
          'Relievo, ms': round(pick(ours)),
          'opencv.js, ms': round(pick(theirs)),
          'times faster': round(pick(theirs) / pick(ours)),
        },
      ]),
    ),
  );
} finally {
  await browser.close();
  server.close();
}
