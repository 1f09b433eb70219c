// Counts and times Zhang's control points, and weighs them against the cheapest outlines, on decoded H.264.
// Usage: npm run bench:points -- SHOT... Each is a folder with frames/ and masks/ in it. Without any, the demo is used.
import { cueMethods } from '@/lib/codec/contours';
import { cuesOfScene } from '@/lib/codec/cues/frame-cues';
import { RangeDecoder, RangeEncoder } from '@/lib/codec/entropy/range-coder';
import { fitCheapest } from '@/lib/codec/tolerance/cheapest';
import { pointFitter } from '@/lib/codec/tolerance/control-points';
import { ContourSimplifier } from '@/lib/codec/tolerance/contour-simplifier';
import { decodedLumaAt, gopFrames } from '@/lib/media/node/gop-pictures';
import { VideoEncoder } from '@/lib/media/node/video-encoder';
import { gopOf } from '@/lib/pipeline/export/gop-cues';
import { openMasksSource } from '@/lib/pipeline/sources/masks-source';
import { demoSource } from '@/lib/pipeline/sources/project-source';
import { withRange } from '@/lib/pipeline/export/range';

const FRAMES = 30;

async function shotOf(whole) {
  const { footage, sceneAt } = await withRange(whole, { to: FRAMES - 1 });
  const encoder = new VideoEncoder({
    ...footage,
    crf: 27,
    preset: 'veryfast',
    gopFrames: FRAMES,
    extra: ['scenecut=0'],
  });
  const packets = [];
  for await (const packet of encoder.encode(footage.frames())) packets.push(packet);
  encoder.close();
  const pictures = gopFrames(gopOf(packets));
  const frames = [];
  for await (const shown of footage.frames()) {
    const frame = frames.length;
    const [{ outlines }] = cuesOfScene(await sceneAt(frame, shown)).regions;
    frames.push({ outlines, luma: { ...(await decodedLumaAt(pictures, frame)), ...footage.size } });
  }
  await pictures.close();
  return { size: footage.size, frames };
}

function measure({ size, frames }, name, tolerance) {
  let luma;
  const eachFrame = (step) => {
    const start = performance.now();
    const results = frames.map((frame, index) => (({ luma } = frame), step(frame, index)));
    return [results, performance.now() - start];
  };
  const method = cueMethods.named(name);
  const simplifier = new ContourSimplifier(
    size,
    tolerance,
    name === 'points' ? pointFitter(size, tolerance, () => luma) : fitCheapest,
  );
  const [given, fitting] = eachFrame(({ outlines }) =>
    tolerance > 0 ? simplifier.simplify([{ label: 1, outlines }])[0].outlines : outlines,
  );
  // As in a cue stream, outlines that hold are not sent again.
  const isSent = (frame) => given[frame] !== given[frame - 1];
  const sent = given.filter((_, frame) => isSent(frame));
  const encoder = new RangeEncoder();
  const writing = method.start(encoder, size, () => luma)(sent.length, sent);
  const [, coding] = eachFrame((_, frame) => isSent(frame) && writing.next());
  const bytes = encoder.finish();
  const reading = method.start(new RangeDecoder(bytes), size, () => luma)(sent.length);
  let latest;
  const [decoded, decoding] = eachFrame(
    (_, frame) => (latest = isSent(frame) ? reading.next().value : latest),
  );
  return {
    cracks: frames.flatMap(({ outlines }) => outlines).reduce((sum, { steps }) => sum + steps.length, 0),
    points: decoded.flat().reduce((sum, { segments = [] }) => sum + segments.length, 0),
    bytes: bytes.length,
    'wrong pixels': simplifier.wrongPixels,
    flickering: simplifier.flickeringPixels,
    'encode ms': fitting + coding,
    'decode ms': decoding,
  };
}

const folders = process.argv.slice(2);
const shots = [];
for (const folder of folders)
  shots.push(
    await shotOf(
      await openMasksSource({ path: `${folder}/frames`, masks: [`${folder}/masks`], framesPerSecond: 30 }),
    ),
  );
if (folders.length === 0) shots.push(await shotOf(demoSource()));

const rows = {};
for (const [name, tolerance] of [
  ['shape', 0],
  ['auto', 0],
  ['points', 0],
  ['shape', 1],
  ['points', 1],
  ['shape', 2],
  ['points', 2],
]) {
  const each = shots.map((shot) => measure(shot, name, tolerance));
  const mean = (key) =>
    Number((each.reduce((sum, row) => sum + row[key], 0) / shots.length / FRAMES).toFixed(1));
  rows[`${name}, tolerance ${tolerance}`] = Object.fromEntries(
    Object.keys(each[0]).map((key) => [key, mean(key)]),
  );
}
console.log('Means for a frame');
console.table(rows);
