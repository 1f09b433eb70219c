import { readdirSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { encodeMask } from '@/lib/codec/stored-mask';
import { createDepth } from '@/lib/depth/models';
import { openSource } from '@/lib/pipeline/sources/source-recipe';
import { Assets } from '@/lib/project/assets';
import { animate, createProject, createRegion, createShot, newId } from '@/lib/project/document';
import { spansIn } from '@/lib/project/tracks';
import { DataFolder } from '@/lib/server/data-folder';
import { ServerContext } from '@/lib/server/server-context';
import { scratchFolder, writePicture } from '../support/files';
import { kept } from '../support/frames';
import { area, grainyPicture, maskOf } from '../support/pictures';

const path = scratchFolder();
const FRAMES = 620;
/** Its area tells which frame it is for. */
const maskFor = (frame) => encodeMask(maskOf(32, 32, (x, y) => 32 * y + x <= frame));
let context;
beforeAll(async () => {
  context = await ServerContext.open(new DataFolder(path()));
  await writePicture(path('plate.png'), grainyPicture(32, 32, []));
});
afterAll(() => context.close());

/** Two shots, each with a region that is tracked on every frame but the 400th. */
async function trackedProject() {
  const assets = new Assets();
  const shots = [0, 600].map((start) => {
    assets.masks.add(`key${start}`, maskFor(start));
    const region = {
      ...createRegion(`r${start}`, 'Region', '#ffffff', start),
      keyframes: [{ frame: start, mask: `key${start}` }],
      // The ground would be read from earlier pictures, and this footage has only one.
      depth: animate(createDepth('planar', { onGround: false }), start),
    };
    return { ...createShot(start), regions: [region] };
  });
  const project = {
    ...createProject('Long', { width: 32, height: 32, frameCount: FRAMES, framesPerSecond: 24 }),
    shots,
  };
  for (const { id: span, first, last } of spansIn(project))
    for (let frame = first; frame <= last; frame++)
      if (frame !== 400)
        assets.tracks.add({ span, frame, mask: maskFor(frame), confidence: 1, isFinal: true });
  const id = newId();
  await context.projects.create(id, '../../plate.png', project, assets);
  return { id, project };
}

async function areasIn(recipe, frames) {
  const source = await openSource(recipe);
  const content = kept(await source.footage.frameAt(0));
  const areas = [];
  for (const frame of frames) areas.push(area((await source.sceneAt(frame, { content })).regions[0].mask));
  await source.close();
  return { areas, notices: source.footage.notices };
}

test('a project opens with the runs of its tracked masks, which come a page at a time', async () => {
  const { id } = await trackedProject();
  const { tracked, trackedRuns } = await context.projects.loadLight(id);
  expect([tracked, trackedRuns.map(({ first, last }) => [first, last])]).toEqual([
    [],
    [
      [1, 399],
      [401, 599],
      [601, 619],
    ],
  ]);
  const [{ span }] = trackedRuns;
  expect(
    (await context.projects.tracked(id, { span, first: 398, last: 401 })).map(({ frame }) => frame),
  ).toEqual([398, 399, 401]);
  await expect(context.projects.tracked(id, { span, first: 0, last: 599 })).rejects.toThrow(
    'Ask for 1 to 250 frames',
  );
});

test('a snapshot keeps its tracked masks through later edits, and leaves no file', async () => {
  const { id, project } = await trackedProject();
  await context.projects.withRecipe(id, 'test', {}, async (recipe) => {
    const emptied = { ...project, shots: [createShot(0)] };
    await context.projects.save(id, {
      project: emptied,
      masks: {},
      tracked: [],
      baseRevision: 0,
      savedBy: 'test',
    });
    expect(recipe.tracked).toEqual([]);
    expect(await areasIn(recipe, [7, 251, 400, 599, 610, 300])).toEqual({
      areas: [8, 252, 1, 600, 611, 301],
      notices: [expect.stringContaining('Tracking has 1 masks still to make')],
    });
  });
  expect(readdirSync(path(`projects/${id}/exports`))).toEqual([]);
});

test('an export that an earlier release queued has its masks within its snapshot, and still reads them', async () => {
  const { id } = await trackedProject();
  const snapshot = JSON.parse(JSON.stringify(await context.projects.load(id)));
  expect((await areasIn(await context.projects.recipe(id, 'test', snapshot), [7, 610])).areas).toEqual([
    8, 611,
  ]);
});
