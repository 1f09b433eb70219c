import { afterAll, beforeAll, expect, test } from 'vitest';
import { Autosave } from '@/lib/editor/autosave';
import { holdTracksOfShot } from '@/lib/editor/held-tracks';
import { Journal } from '@/lib/editor/journal';
import { outlinedAt } from '@/lib/editor/pending-edits';
import { trackingProgress } from '@/lib/editor/tracking';
import { Assets } from '@/lib/project/assets';
import { createShot, newId } from '@/lib/project/document';
import { spansIn, trackedOfText } from '@/lib/project/tracks';
import { DataFolder } from '@/lib/server/data-folder';
import { ServerContext } from '@/lib/server/server-context';
import { scratchFolder } from '../support/files';
import { disc, grainyPicture, ORANGE } from '../support/pictures';
import { TestArtist } from '../support/test-editor';

const path = scratchFolder();
const plate = grainyPicture(100, 80, [[disc(50, 40, 20), ORANGE]]);
let context;
beforeAll(async () => void (context = await ServerContext.open(new DataFolder(path()))));
afterAll(() => context.close());

function memoryStorage() {
  const items = new Map();
  return {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
    removeItem: (key) => items.delete(key),
    key: (index) => [...items.keys()][index],
    get length() {
      return items.size;
    },
  };
}

async function newProject() {
  const id = newId();
  await context.projects.create(id, 'none', new TestArtist(plate).state.project);
  return id;
}

/** A tab whose `line` can lose requests or replies. */
async function openTab(id, storage = memoryStorage()) {
  const stored = await context.projects.loadLight(id);
  const read = async (page) => (await context.projects.tracked(id, page)).map(trackedOfText);
  const artist = new TestArtist(plate, 20, new Assets(stored, { runs: stored.trackedRuns, read }));
  artist.editor.set({ project: stored.project });
  holdTracksOfShot(artist.editor);
  const line = {};
  const send = async (request) => {
    const reply = line.losesRequests
      ? undefined
      : await context.projects.save(id, JSON.parse(JSON.stringify(request)));
    if (!reply || line.losesReplies) throw new Error('No answer.');
    return reply;
  };
  const autosave = new Autosave(artist.editor, stored, send, new Journal(storage, id));
  const rename = (name) => artist.editor.edit('Rename', (project) => (project.name = name));
  return { artist, autosave, line, storage, rename, status: () => autosave.status.getState().is };
}

test('edits are saved by themselves, with just the masks in use', async () => {
  const id = await newProject();
  const { artist, autosave, status, storage } = await openTab(id);
  const storedMasks = async () => Object.keys((await context.projects.load(id)).masks).length;
  await artist.drag([20, 10], [80, 70]);
  await expect.poll(status).toBe('saved');
  expect([(await context.projects.load(id)).project, await storedMasks(), storage.length]).toEqual([
    artist.state.project,
    1,
    0,
  ]);
  for (const [key, count] of [
    ['Mod+Z', 0],
    ['Mod+Shift+Z', 1],
  ]) {
    await artist.press(key);
    await autosave.flush();
    expect(await storedMasks()).toBe(count);
  }
});

test.each(['losesRequests', 'losesReplies'])(
  'when the line %s, the next page saves the edits',
  async (fault) => {
    const id = await newProject();
    const first = await openTab(id);
    first.line[fault] = true;
    await first.artist.drag([20, 10], [80, 70]);
    await first.autosave.close();
    expect(first.status()).toBe('failing');

    const second = await openTab(id, first.storage);
    await second.autosave.flush();
    expect([second.status(), second.artist.mask(), first.storage.length]).toEqual([
      'saved',
      first.artist.mask(),
      0,
    ]);
    expect((await context.projects.load(id)).project).toEqual(first.artist.state.project);
  },
);

test('a second tab cannot save over the first unless told to', async () => {
  const id = await newProject();
  const first = await openTab(id);
  const second = await openTab(id);
  for (const [tab, name] of [
    [first, 'First'],
    [second, 'Second'],
  ]) {
    tab.rename(name);
    await tab.autosave.flush();
  }
  expect([second.status(), (await context.projects.load(id)).project.name]).toEqual(['conflict', 'First']);
  await second.autosave.overwrite();
  expect([second.status(), (await context.projects.load(id)).project.name]).toEqual(['saved', 'Second']);
});

test('tracked frames are saved, go with their keyframe, and put no other tab in conflict', async () => {
  const id = await newProject();
  const first = await openTab(id);
  await first.artist.drag([20, 10], [80, 70]);
  await first.autosave.flush();
  const second = await openTab(id);
  await first.artist.startTracking().settled();
  await first.autosave.flush();
  expect((await context.projects.load(id)).tracked).toHaveLength(19);

  second.artist.editor.select(second.artist.regions[0].id);
  await second.artist.press('Delete');
  await second.autosave.flush();
  expect([second.status(), (await context.projects.load(id)).tracked]).toEqual(['saved', []]);
});

/** Of two shots, with a region that is tracked through the first. */
async function trackedProject() {
  const id = await newProject();
  const { artist, autosave } = await openTab(id);
  artist.editor.edit('Cut', (project) => void project.shots.push(createShot(12)));
  await artist.drag([20, 10], [80, 70]);
  await artist.startTracking().settled();
  await autosave.flush();
  return { id, mask: (await outlinedAt(artist.state, artist.regions[0].id, 7)).mask };
}

const inMemory = ({ state }) =>
  spansIn(state.project).flatMap((span) => state.assets.tracks.within(span)).length;

test("only the artist's shot has its tracked masks in memory, and the others are still counted and found", async () => {
  const { id, mask } = await trackedProject();
  const { artist } = await openTab(id);
  const [region] = artist.regions;
  await expect.poll(() => inMemory(artist)).toBe(11);
  artist.editor.set({ frame: 15 });
  expect([inMemory(artist), trackingProgress(artist.state)]).toEqual([0, { left: 0, total: 11 }]);
  expect([...(await outlinedAt(artist.state, region.id, 7)).mask]).toEqual([...mask]);
});

test('undo brings back tracked masks that a save has dropped, and they are saved again', async () => {
  const { id } = await trackedProject();
  const { artist, autosave } = await openTab(id);
  await expect.poll(() => inMemory(artist)).toBe(11);
  artist.editor.select(artist.regions[0].id);
  await artist.press('Delete');
  await autosave.flush();
  await artist.press('Mod+Z');
  await autosave.flush();
  expect([trackingProgress(artist.state).left, (await context.projects.load(id)).tracked.length]).toEqual([
    0, 11,
  ]);
});

test('masks that another tab has dropped are tracked again, and not taken to be there', async () => {
  const { id } = await trackedProject();
  const { artist } = await openTab(id);
  artist.editor.set({ frame: 15 });
  const other = await openTab(id);
  other.artist.editor.select(other.artist.regions[0].id);
  await other.artist.press('Delete');
  await other.autosave.flush();
  artist.editor.set({ frame: 3 });
  await expect.poll(() => trackingProgress(artist.state).left).toBe(11);
});
