import { renderDemoPicture } from '../../demo/render';
import { DepthCarrier } from '../../depth/carry/carrier';
import { guideOf } from '../../depth/carry/dense-flow';
import type { Size } from '../../image/geometry';
import { createPlane } from '../../image/plane';
import { openDepthNetwork } from '../../learned/depth/network';
import { paces, settingsAt } from '../../learned/depth/paces';
import type { DepthSettings } from '../../learned/depth/settings';
import { resizePicture } from '../../media/node/picture-files';
import { openModelFile } from '../models/onnx';

/** With its flow both ways, or its scaling, and its storing, a frame takes about as long as so many steps of carrying. */
const STEPS_A_FRAME = 3;

/** The second time, as the first also compiles and allocates. */
async function secondsOf(work: () => unknown): Promise<number> {
  await work();
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/** By pace: about how many seconds a frame of this size takes on this machine, with ordinary motion. */
export async function timePaces({
  path,
  settings,
  size,
}: {
  path: string;
  settings: DepthSettings;
  size: Size;
}): Promise<Record<string, number>> {
  const model = await openModelFile(path);
  const pictures = [renderDemoPicture(30), renderDemoPicture(31)];
  const timed = new Map<number, { run: number; step: number }>();
  const seconds: Record<string, number> = {};
  try {
    for (const pace of paces) {
      let times = timed.get(pace.sizeShare);
      if (!times) {
        const network = openDepthNetwork(model, settingsAt(pace, settings));
        const [first, second] = await Promise.all(
          pictures.map((each) => resizePicture(each, network.inputSize(size))),
        );
        const key = { guide: guideOf(first), depth: createPlane(first) };
        const step = await secondsOf(() => new DepthCarrier(key).next(guideOf(second)));
        timed.set(pace.sizeShare, (times = { run: await secondsOf(() => network.disparityOf(first)), step }));
      }
      seconds[pace.id] = times.run / pace.usualGap + STEPS_A_FRAME * times.step;
    }
  } finally {
    await model.session.release();
  }
  return seconds;
}
