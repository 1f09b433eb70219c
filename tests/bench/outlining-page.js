import { wrap } from 'comlink';
import { signedDistance } from '@/lib/contour/distance';
import { TRAINING_PIXELS } from '@/lib/contour/edge-training';
import { STEP_X, STEP_Y, traceOutlines } from '@/lib/contour/outline';
import { growBox } from '@/lib/image/geometry';
import { maskBounds } from '@/lib/image/mask';

const size = { width: 1920, height: 1080 };
const ANCHORS = 8;
const MOVE_CRACKS = 8;
const STROKES = 5;
const bytesOf = async (url) => new Uint8Array(await (await fetch(url)).arrayBuffer());

async function timed(times, work) {
  const started = performance.now();
  const result = await work();
  times.push(performance.now() - started);
  return result;
}

/** What an artist would do on this subject: a pointer that runs round it, a box, and strokes on each side of its edge. */
function gesturesFor(mask) {
  let { x, y, steps } = traceOutlines(mask).sort((a, b) => b.steps.length - a.steps.length)[0];
  const around = Array.from(steps, (step) => ({
    x: Math.min((x += STEP_X[step]), size.width - 1),
    y: Math.min((y += STEP_Y[step]), size.height - 1),
  })).filter((_, at) => at % MOVE_CRACKS === 0);
  const stretch = Math.floor(around.length / ANCHORS);
  const inside = signedDistance(mask).data;
  const strokes = Array.from({ length: STROKES }, (_, index) => {
    // Each contradicts the subject, so that it is sure to need a new cut.
    const isObject = index % 2 === 0;
    const places = [...inside.keys()].filter((at) => Math.round(inside[at]) === (isObject ? -25 : 25));
    const at = places[Math.floor(((index + 0.5) * places.length) / STROKES)];
    const point = { x: at % size.width, y: Math.floor(at / size.width) };
    return { isObject, radius: 9, points: [point, { x: point.x + 12, y: point.y + 12 }] };
  });
  return {
    stretches: Array.from({ length: ANCHORS }, (_, index) =>
      around.slice(index * stretch, (index + 1) * stretch + 1),
    ),
    box: growBox(maskBounds(mask), 20, size),
    strokes,
  };
}

/** Through a worker, as the editor does it, so each time includes the messages both ways. */
async function measureOurs({ stretches, box, strokes }) {
  const outliner = wrap(new Worker('/worker.js'));
  await outliner.ready();
  const times = { anchors: [], moves: [], strokes: [], setUp: 0 };
  let lesson = [];
  for (const [anchor, ...pointers] of stretches) {
    let wire;
    for (const [index, pointer] of pointers.entries()) {
      wire = await timed(index === 0 ? times.anchors : times.moves, async () =>
        outliner.wire(0, anchor, await outliner.snap(0, pointer, 10, lesson), lesson),
      );
    }
    lesson = wire.path.slice(-TRAINING_PIXELS);
  }
  const boxTimes = [];
  let outlined = await timed(boxTimes, () => outliner.change(0, { kind: 'box', box }));
  await outliner.prepare(0);
  for (const stroke of strokes)
    outlined = await timed(times.strokes, () => outliner.change(0, { kind: 'stroke', stroke }, outlined));
  return { ...times, box: boxTimes[0] };
}

async function measureOpenCv({ stretches, box, strokes }, rgba) {
  // opencv.js is a thenable that resolves to itself, so it must not be awaited.
  const { cv } = window;
  while (!cv.Mat) await new Promise((resolve) => setTimeout(resolve, 50));
  const image = cv.matFromImageData({ ...size, data: rgba });
  cv.cvtColor(image, image, cv.COLOR_RGBA2RGB);
  const scissors = new cv.segmentation_IntelligentScissorsMB();
  const contour = new cv.Mat();
  const once = [];
  const times = { anchors: [], moves: [], strokes: [] };
  await timed(once, () => void scissors.applyImage(image));
  for (const [anchor, first, ...pointers] of stretches) {
    await timed(times.anchors, () => [scissors.buildMap(anchor), scissors.getContour(first, contour)]);
    for (const pointer of pointers) await timed(times.moves, () => scissors.getContour(pointer, contour));
  }
  const labels = new cv.Mat();
  const models = [new cv.Mat(), new cv.Mat()];
  const rectangle = new cv.Rect(box.left, box.top, box.width, box.height);
  await timed(once, () => cv.grabCut(image, labels, rectangle, ...models, 5, cv.GC_INIT_WITH_RECT));
  for (const { points, radius, isObject } of strokes) {
    cv.line(labels, ...points, new cv.Scalar(isObject ? cv.GC_FGD : cv.GC_BGD), 2 * radius);
    await timed(times.strokes, () => cv.grabCut(image, labels, rectangle, ...models, 1, cv.GC_EVAL));
  }
  return { ...times, setUp: once[0], box: once[1] };
}

window.measure = async () => {
  const maskPixels = await bytesOf('/mask');
  const gestures = gesturesFor({
    ...size,
    data: Uint8Array.from({ length: maskPixels.length / 4 }, (_, at) => +(maskPixels[at * 4] > 127)),
  });
  return {
    ours: await measureOurs(gestures),
    theirs: await measureOpenCv(gestures, await bytesOf('/picture')),
  };
};
