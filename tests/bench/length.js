// Time and memory of each step on long footage, with a project of 100 shots of 20 regions each, three of them tracked.
// Usage: npm run bench:length [-- CLIP]. Without a clip it makes a small one of 3,000 frames.
import { createReadStream } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { collectGarbageLessOften } from '@/lib/cli/garbage';
import { encodeMask } from '@/lib/codec/stored-mask';
import { openFootage } from '@/lib/media/node/open-footage';
import { pictureFootage } from '@/lib/media/node/picture-footage';
import { withTemporaryFolder } from '@/lib/media/node/whole-output';
import { exportSource } from '@/lib/pipeline/export';
import { DEFAULT_EXPORT } from '@/lib/settings/export-options';
import { writeProxy } from '@/lib/pipeline/files/proxy';
import { Assets } from '@/lib/project/assets';
import { createRegion, createShot } from '@/lib/project/document';
import { bytesToBase64 } from '@/lib/project/mask-library';
import { keyedSceneAt } from '@/lib/project/scene-at';
import { spansOfShot, spansToTrack, trackedOfText } from '@/lib/project/tracks';
import { DataFolder } from '@/lib/server/data-folder';
import { openSource } from '@/lib/pipeline/sources/source-recipe';
import { ServerContext } from '@/lib/server/server-context';
import { disc, maskOf, movingPicture } from '../support/pictures';

const SHOTS = 100;
const REGIONS = 20;
const TRACKED = 3;
const SEEKS = 100;
const rows = {};
collectGarbageLessOften();

/** The most memory in the first fifth of a step and in all of it tell whether that is flat. */
async function measured(name, count, work) {
  const samples = [];
  const started = performance.now();
  const sample = () => samples.push(process.memoryUsage.rss() / 1e6);
  const timer = setInterval(sample, 200);
  const result = await work();
  clearInterval(timer);
  sample();
  const [early, peak] = [samples.slice(0, Math.ceil(samples.length / 5)), samples].map((part) =>
    Math.round(Math.max(...part)),
  );
  rows[name] = {
    'ms each': Number(((performance.now() - started) / count).toFixed(1)),
    'MB in the first fifth': early,
    'MB at most': peak,
  };
  return result;
}

async function madeClip(path) {
  const pictures = Array.from({ length: 30 }, (_, pan) => movingPicture(320, 180, pan, []));
  const timing = { name: 'clip', size: { width: 320, height: 180 }, frameCount: 3000, framesPerSecond: 30 };
  await writeProxy(
    pictureFootage(timing, (frame) => pictures[frame % 30]),
    path,
    {},
  );
  return path;
}

async function imported({ uploads, imports, jobs }, clip) {
  const upload = await uploads.begin();
  await uploads.addFile(upload, basename(clip), createReadStream(clip), 0);
  const { id } = await imports.start({ upload });
  while (jobs.status(id).state === 'running') await setTimeout(200);
  if (jobs.status(id).error) throw new Error(jobs.status(id).error);
  return upload;
}

function crowded(project) {
  const { width, height, frameCount } = project.footage;
  const texts = Array.from({ length: REGIONS }, (_, at) =>
    bytesToBase64(
      encodeMask(
        maskOf(width, height, disc(((at + 1) * width) / 21, height * (0.3 + (at % 5) / 10), height / 12)),
      ),
    ),
  );
  const masks = {};
  const shots = Array.from({ length: SHOTS }, (_, shot) => {
    const start = Math.floor((shot * frameCount) / SHOTS);
    const regions = texts.map((text, at) => {
      const id = `${shot}-${at}`;
      masks[id] = text;
      return {
        ...createRegion(id, id, '#ffffff', start),
        isTracked: at < TRACKED,
        keyframes: [{ frame: start, mask: id }],
      };
    });
    return { ...createShot(start), regions };
  });
  return { project: { ...project, shots }, masks };
}

await withTemporaryFolder(async (folder) => {
  const clip = process.argv[2] ?? (await madeClip(join(folder, 'clip.mp4')));
  const { frameCount } = await openFootage(clip, 30);
  const context = await ServerContext.open(new DataFolder(folder));
  const { projects } = context;
  const id = await measured('Import, a frame', frameCount, () => imported(context, clip));
  const exported = async (to) =>
    projects.withRecipe(id, 'bench', {}, async (recipe) =>
      exportSource(await openSource(recipe), join(folder, 'out.mp4'), {
        ...DEFAULT_EXPORT,
        preset: 'veryfast',
        to,
      }),
    );
  await measured('Export with no regions, a frame', frameCount, () => exported());

  const { project, masks } = crowded(await projects.document(id));
  const save = (change) =>
    projects.save(id, { project, masks: {}, baseRevision: 0, savedBy: 'bench', ...change });
  await measured('The first save, with every mask', 1, () => save({ masks }));
  const spans = spansToTrack(project);
  await measured('A save of one span of tracked masks', spans.length, async () => {
    for (const { id: span, first, last, before } of spans) {
      const frames = Array.from({ length: last - first + 1 }, (_, at) => first + at);
      await save({
        tracked: frames.map((frame) => ({
          span,
          frame,
          mask: masks[before.mask],
          confidence: 1,
          isFinal: true,
        })),
      });
    }
  });
  await measured('A later save', 20, async () => {
    for (let edit = 0; edit < 20; edit++) await save({ project: { ...project, name: `Edit ${edit}` } });
  });
  const assets = await measured('Opening', 1, async () => {
    const stored = await projects.loadLight(id);
    const read = async (page) => (await projects.tracked(id, page)).map(trackedOfText);
    return new Assets(stored, { runs: stored.trackedRuns, read });
  });
  await measured('The scene of another shot', SEEKS, async () => {
    for (let seek = 0; seek < SEEKS; seek++) {
      const frame = (seek * 7919) % frameCount;
      const ids = spansOfShot(project, frame).map((span) => span.id);
      await assets.tracks.hold(ids);
      await setTimeout(0, keyedSceneAt(project, frame, assets, await assets.tracks.on(ids, frame)));
    }
  });
  const frames = Math.floor(frameCount / 10);
  await measured('Export of ten shots, a frame', frames, () => exported(frames - 1));
  await context.close();
});
console.table(rows);
