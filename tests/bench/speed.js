// Times what must keep up with a person: decoding outlines and both eyes, the player, a slider, the server's answers,
// and the command line's start.
// Usage: npm run bench [-- SHOT]. A shot is a folder with frames/ and masks/. Without one it uses the demo and its balloon.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { collectGarbageLessOften } from '@/lib/cli/garbage';
import { cueMethods } from '@/lib/codec/contours';
import { RangeDecoder, RangeEncoder } from '@/lib/codec/entropy/range-coder';
import { traceOutlines } from '@/lib/contour/outline';
import { renderDemoMask, renderDemoPicture } from '@/lib/demo/render';
import { subjects } from '@/lib/demo/subjects';
import { greyPicture } from '@/lib/image/picture';
import { listFrames } from '@/lib/media/node/folders';
import { readMask } from '@/lib/media/node/mask-files';
import { openVideo } from '@/lib/media/node/video-footage';
import { withTemporaryFolder } from '@/lib/media/node/whole-output';
import { viewsOf } from '@/lib/pipeline/sources/render';
import { openStreamSource } from '@/lib/pipeline/sources/stream-source';
import { Artist, launchBrowser } from '../browser/artist';
import { serve } from '../support/server';
import { slowestAnswers } from './answers';

collectGarbageLessOften();
const [shot] = process.argv.slice(2);
const DISTINCT_FRAMES = 40;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const fromPixels = ({ width, height, data }) => sharp(data, { raw: { width, height, channels: 4 } });

async function imageAt(kind, frame) {
  if (shot) return sharp((await listFrames(join(shot, kind))).at(frame));
  const mask = renderDemoMask(subjects[1], frame);
  return fromPixels(kind === 'frames' ? renderDemoPicture(frame) : greyPicture(mask, mask.data, 255));
}

/** A cue stream of the shot at a size, going to and fro. */
async function streamOf(folder, width, height, frames) {
  const place = (kind) => join(folder, `${height} ${kind}`);
  for (const kind of ['frames', 'masks']) {
    mkdirSync(place(kind));
    const images = [];
    for (let frame = 0; frame < frames; frame++) {
      const at = Math.abs(((frame + DISTINCT_FRAMES) % (2 * DISTINCT_FRAMES)) - DISTINCT_FRAMES);
      images[at] ??= await (
        await imageAt(kind, at)
      )
        .resize(width, height, { fit: 'fill' })
        .toFormat(kind === 'frames' ? 'jpeg' : 'png')
        .toBuffer();
      writeFileSync(join(place(kind), `${frame}.${kind === 'frames' ? 'jpg' : 'png'}`), images[at]);
    }
  }
  execFileSync(process.execPath, [
    'dist/relievo.js',
    'convert',
    place('frames'),
    '--masks',
    place('masks'),
    '--preset',
    'veryfast',
    '-o',
    place('cues.mp4'),
  ]);
  return { stream: place('cues.mp4'), masks: await listFrames(place('masks')) };
}

async function framesASecond(frames, use = () => undefined) {
  let count = 0;
  let started = performance.now();
  for await (const frame of frames) {
    use(frame);
    count++;
  }
  return (1000 * count) / (performance.now() - started);
}

async function decoding(stream) {
  const plain = await framesASecond((await openVideo(stream)).convertedFrames(0, ['null'], () => undefined));
  const source = await openStreamSource(stream);
  const ours = await framesASecond(viewsOf(source, true, 'draft'), ({ content }) => content.eyes());
  await source.close();
  return {
    figure: ours,
    aim: 30,
    beside: `FFmpeg's H.264 decode alone: ${plain.toFixed(0)}, a ratio of ${(ours / plain).toFixed(2)}`,
  };
}

async function outlineDecoding(masks) {
  const frames = [];
  for (const file of masks.slice(0, DISTINCT_FRAMES)) frames.push(traceOutlines(await readMask(file)));
  const size = await readMask(masks[0]);
  const [ours, context] = ['fast', 'context'].map((name) => {
    const method = cueMethods.named(name);
    const encoder = new RangeEncoder();
    Array.from(method.start(encoder, size)(frames.length, frames));
    const bytes = encoder.finish();
    const times = Array.from({ length: 9 }, () => {
      const started = performance.now();
      Array.from(method.start(new RangeDecoder(bytes), size)(frames.length));
      return (performance.now() - started) / frames.length;
    });
    return { bytes: bytes.length, time: median(times) };
  });
  return {
    figure: ours.time,
    aim: 3,
    beside: `\`context\`: ${context.time.toFixed(1)}. Its size times ${(ours.bytes / context.bytes).toFixed(2)}`,
  };
}

async function playing(artist, stream, frames) {
  await artist.choose('Open a file', stream);
  await artist.waitForFrame(0);
  const watching = artist.page.locator('canvas').evaluate(
    (canvas, last) =>
      new Promise((resolve) => {
        const shown = [];
        const fullWidth = canvas.width;
        let halved = 0;
        new MutationObserver(() => {
          const frame = Number(canvas.dataset.frame);
          if (frame >= last || frame < shown.at(-1)) resolve({ shown: shown.length + 1, halved });
          shown.push(frame);
          if (canvas.width < fullWidth) halved++;
        }).observe(canvas, { attributeFilter: ['data-frame'] });
      }),
    frames - 1,
  );
  await artist.button('Play').click();
  const { shown, halved } = await watching;
  return {
    figure: 100 * (1 - shown / (frames - 1)),
    aim: 1,
    beside: `${halved} of ${shown} drawn at half size`,
  };
}

async function sliding(artist, { stream, masks }) {
  await artist.importFiles(stream);
  await artist.button('Import masks').click();
  await artist.choose('Choose masks', masks);
  await artist.page.getByRole('group', { name: 'Turn setting' }).waitFor();
  await artist.view('Anaglyph');
  await artist.waitUntilSaved();
  const rows = {};
  for (const name of ['Parallax', 'Turn']) {
    const times = await artist.page.getByRole('slider', { name, exact: true }).evaluate(async (slider) => {
      const { drawImage } = CanvasRenderingContext2D.prototype;
      const seen = new WeakSet();
      const times = [];
      let onDrawn;
      CanvasRenderingContext2D.prototype.drawImage = function (image, ...place) {
        drawImage.call(this, image, ...place);
        if (image instanceof ImageBitmap && !seen.has(image) && image.width > 400) onDrawn?.(seen.add(image));
      };
      for (let move = 0; move < 31; move++) {
        const started = performance.now();
        Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(
          slider,
          slider.valueAsNumber + Number(slider.step),
        );
        slider.dispatchEvent(new Event('input', { bubbles: true }));
        await new Promise((resolve) => (onDrawn = resolve));
        times.push(performance.now() - started);
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
      CanvasRenderingContext2D.prototype.drawImage = drawImage;
      return times;
    });
    rows[`${name} moved, to the new preview at 1080p, ms`] = {
      figure: median(times),
      aim: 50,
      beside: `The first move: ${times[0].toFixed(0)}`,
    };
  }
  return rows;
}

function starting() {
  const timeOf = (...words) =>
    median(
      Array.from({ length: 9 }, () => {
        const started = performance.now();
        execFileSync(process.execPath, words);
        return performance.now() - started;
      }),
    );
  const bare = timeOf('-e', '0');
  return {
    figure: timeOf('dist/relievo.js', '--help') - bare,
    aim: 100,
    beside: `Bare Node: ${bare.toFixed(0)}`,
  };
}

await withTemporaryFolder(async (folder) => {
  const large = await streamOf(folder, 1920, 1080, 120);
  const small = await streamOf(folder, 1280, 720, 300);
  const rows = {
    'Cues to both eyes at 1080p, frames a second': await decoding(large.stream),
    'Default outlines at 720p decoded, ms a frame': await outlineDecoding(small.masks),
    '--help beyond bare Node, ms': starting(),
  };
  const server = await serve(join(folder, 'data'));
  const browser = await launchBrowser();
  try {
    const viewer = await Artist.arrive(browser, `${server.url}/player`);
    rows['Frames dropped by the player at 720p30, %'] = await playing(viewer, small.stream, 300);
    await viewer.page.close();
    const artist = await Artist.arrive(browser, server.url);
    Object.assign(rows, await sliding(artist, large));
    await artist.page.close();
    for (const [during, figure] of Object.entries(await slowestAnswers(server.url, small.stream)))
      rows[`The server's slowest answer during ${during}, ms`] = { figure, aim: 100 };
  } finally {
    await browser.close();
    await server.stop();
  }
  for (const row of Object.values(rows)) row.figure = Number(row.figure.toFixed(1));
  console.table(rows);
});
