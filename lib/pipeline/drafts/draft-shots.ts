import { levelsIn } from '../../depth/fitted-map';
import { using } from '../../image/frame';
import { insideBars } from '../../learned/depth/inside-bars';
import { draftedRuns } from '../../learned/depth/key-frames';
import { openDepthNetwork, type DepthNetwork } from '../../learned/depth/network';
import { paceNamed, settingsAt } from '../../learned/depth/paces';
import { numberedAs, type Footage } from '../../media/node/footage';
import { openFootage } from '../../media/node/open-footage';
import type { JobContext } from '../job-context';
import { openModelFile } from '../models/onnx';
import { readStoredMap, writeStoredMap } from '../sources/depth-store';
import { draftedOf, isDraft, noteDrafted, progressOf, readPlan, type DraftPlan, type ShotTask } from './plan';
import { smallPictures } from './small-pictures';

/** From the plan's start to the shot's end, and then back to its beginning. It goes on from where an earlier run stopped. */
async function draftShot(
  task: ShotTask,
  plan: DraftPlan,
  footage: Footage,
  network: DepthNetwork,
  onMap: () => void,
): Promise<void> {
  const { home } = task;
  const shot = plan.shots[task.shot];
  const origin = plan.shots[0].first;
  const size = network.inputSize(footage.size);
  const start = plan.start > shot.first && plan.start <= shot.last ? plan.start : shot.first;
  let drafted = await draftedOf(task);
  for (const [end, way] of [
    ['last', 1],
    ['first', -1],
  ] as const) {
    const from = drafted?.[end] ?? start;
    if (drafted && from === shot[end]) continue;
    const known = drafted && using(await readStoredMap(home, from - origin, 'The draft'), levelsIn);
    const pictures = smallPictures(footage, size, from, shot[end]);
    let frame = known ? from : from - way;
    for await (const maps of draftedRuns(network, pictures, paceNamed(plan.pace), known)) {
      // Writing would bring back a folder that has been deleted.
      if (!isDraft(home)) throw new Error('The draft is no longer wanted.');
      for (const map of maps) await writeStoredMap(home, (frame += way) - origin, map);
      drafted = { first: start, last: start, ...drafted, [end]: frame };
      await noteDrafted(task, drafted);
      maps.forEach(onMap);
    }
  }
}

/** Drafts these shots of the plan in `home`, or all that are unfinished. Its progress is that of the whole plan. */
export async function draftShots(
  { home, shots }: { home: string; shots?: readonly number[] },
  { signal, onProgress }: JobContext,
): Promise<void> {
  const plan = await readPlan(home);
  const progress = await progressOf(home, plan);
  const tasks = progress.unfinished.filter(({ shot }) => shots?.includes(shot) ?? true);
  let { done } = progress;
  onProgress?.(done, progress.total);
  if (tasks.length === 0) return;
  const { path, framesPerSecond, frameCount, reading } = plan.footage;
  const footage = numberedAs(
    frameCount,
    await openFootage(path, framesPerSecond, { ...reading, sound: undefined }),
  );
  const model = await openModelFile(plan.model);
  try {
    const whole = openDepthNetwork(model, settingsAt(paceNamed(plan.pace), plan.settings));
    const network = insideBars(whole, footage.size, plan.active);
    for (const task of tasks) {
      await draftShot(task, plan, footage, network, () => {
        signal?.throwIfAborted();
        onProgress?.(++done, progress.total);
      });
    }
  } finally {
    await model.session.release();
  }
}
