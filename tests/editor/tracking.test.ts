import { expect, test } from 'vitest';
import { keyStateOf, setModel, setValues, toggleValueKey } from '@/lib/editor/depth-edits';
import { selectedDepth } from '@/lib/editor/state';
import { trackingProgress, untrackedRegions } from '@/lib/editor/tracking';
import { sharedArea } from '@/lib/image/mask';
import { CameraPath } from '@/lib/project/camera-path';
import { openProject } from '@/lib/project/open';
import { BLUE, disc, iou, maskOf, movingPicture, ORANGE, rectangle } from '../support/pictures';
import { TestArtist } from '../support/test-editor';

const ballAt = (frame) => disc(40 + 6 * frame, 50, 20);
const scoreAt = (artist, frame, region = 0) =>
  iou(artist.mask(region, frame), maskOf(200, 100, ballAt(frame)));
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
const distinct = (frames) => [...new Set(frames)].sort((a, b) => a - b);

async function withBallBoxed(frame = 0, others = () => []) {
  const artist = new TestArtist((at) =>
    movingPicture(200, 100, at, [[ballAt(at), ORANGE, 6 * at], ...others(at)]),
  );
  artist.editor.goTo(frame);
  await artist.drag([12 + 6 * frame, 22], [68 + 6 * frame, 78]);
  return artist;
}

test('one keyframe carries the whole shot, both ways, with no step in the history', async () => {
  const artist = await withBallBoxed(8);
  await artist.startTracking().settled();
  expect(Math.min(...range(0, 19).map((frame) => scoreAt(artist, frame)))).toBeGreaterThan(0.93);
  expect([trackingProgress(artist.state), artist.state.history.done.length]).toEqual([
    { left: 0, total: 19 },
    1,
  ]);
});

test('a correction makes a keyframe and redoes only its span, and undo needs no tracking', async () => {
  const artist = await withBallBoxed(8);
  const tracking = artist.startTracking();
  await tracking.settled();
  artist.asked.length = 0;
  artist.editor.goTo(3);
  await artist.press('b');
  await artist.click([58, 50]);
  await tracking.settled();
  expect([artist.regions[0].keyframes.map(({ frame }) => frame), distinct(artist.asked)]).toEqual([
    [3, 8],
    [0, 1, 2, 4, 5, 6, 7],
  ]);
  expect(scoreAt(artist, 3)).toBeGreaterThan(0.93);

  artist.asked.length = 0;
  await artist.press('Mod+Z');
  await tracking.settled();
  expect([artist.asked, scoreAt(artist, 0) > 0.93]).toEqual([[], true]);
});

test('stopping keeps what has arrived, and resuming goes on from there', async () => {
  const artist = await withBallBoxed();
  const tracking = artist.startTracking();
  const unsubscribe = artist.editor.store.subscribe(
    ({ trackedCount, isTrackingOn }) =>
      trackedCount === 4 && isTrackingOn && artist.editor.set({ isTrackingOn: false }),
  );
  await tracking.settled();
  expect([artist.asked, scoreAt(artist, 4) > 0.93, scoreAt(artist, 12)]).toEqual([range(1, 4), true, 0]);
  unsubscribe();
  await artist.press('t');
  await tracking.settled();
  expect(artist.asked).toEqual(range(1, 19));
});

test('regions that cross keep to themselves, and W goes to where one was hidden', async () => {
  const otherAt = (frame) => disc(160 - 6 * frame, 56, 20);
  const artist = await withBallBoxed(0, (frame) => [[otherAt(frame), BLUE, -6 * frame]]);
  await artist.press('n');
  await artist.drag([132, 28], [188, 84]);
  artist.editor.select(artist.regions[0].id);
  artist.editor.goTo(19);
  artist.editor.set({
    settings: {
      ...artist.state.settings,
      cutChoice: { mode: 'box', selection: artist.state.selection, frame: 19 },
    },
  });
  await artist.drag([126, 22], [182, 78]);
  await artist.startTracking().settled();
  expect(
    [scoreAt(artist, 16), iou(artist.mask(1, 16), maskOf(200, 100, otherAt(16)))].map((score) => score > 0.9),
  ).toEqual([true, true]);
  await artist.press('w');
  expect(range(7, 13)).toContain(artist.state.frame);
});

test('nothing is tracked across a cut, and taking the cut away loses no keyframe', async () => {
  const artist = await withBallBoxed(2);
  artist.editor.goTo(10);
  await artist.press('c');
  await artist.startTracking().settled();
  expect([distinct(artist.asked), artist.scene(10)]).toMatchObject([
    [0, 1, ...range(3, 9)],
    { regions: [], framesIntoShot: 0 },
  ]);
  await artist.drag([72, 22], [128, 78]);
  await artist.press('t', 'c');
  expect(
    openProject(artist.state.project).shots.map(({ regions }) =>
      regions.map(({ keyframes }) => keyframes[0].frame),
    ),
  ).toEqual([[2, 10]]);
});

test('I and O set the range, and one set past the other frees it', async () => {
  const artist = await withBallBoxed(5);
  await artist.press('i', 'ArrowRight', 'o');
  expect(artist.state.project.range).toEqual({ first: 5, last: 6 });
  await artist.press('Shift+ArrowRight', 'i');
  expect(artist.state.project.range).toEqual({ first: 16, last: 19 });
});

test('once a value is keyed, an edit keys it where it is made', async () => {
  const artist = await withBallBoxed();
  const { editor } = artist;
  toggleValueKey(editor, 'turn');
  editor.goTo(10);
  setValues(editor, { turn: 40, lean: 7 });
  editor.goTo(5);
  expect([
    selectedDepth(artist.state).values,
    keyStateOf(artist.state, 'turn'),
    keyStateOf(artist.state, 'lean'),
  ]).toMatchObject([{ turn: 20, lean: 7 }, 'between', 'none']);
  for (const frame of [0, 10]) {
    editor.goTo(frame);
    toggleValueKey(editor, 'turn');
  }
  expect(artist.scene(0).regions[0].depth.values.turn).toBe(40);
});

test('a corner dragged in mid-pan is where it was put, and the others have not jumped', async () => {
  const artist = await withBallBoxed();
  artist.editor.assets.camera = CameraPath.of(Array(19).fill([1, 0, 0, 0, 1, 1]));
  artist.editor.select(undefined);
  setModel(artist.editor, 'stage');
  await artist.press('Shift+ArrowRight');
  await artist.drag([0, 60], [0, 70]);
  const horizonAt = (frame) =>
    artist
      .scene(frame)
      .background.values.mesh.corners.slice(2, 4)
      .map(({ y }) => y);
  expect([horizonAt(10), horizonAt(0)]).toEqual([
    [0.7, 0.6],
    [0.6, 0.5],
  ]);
});

test('pinning a foot leaves it where it stands', async () => {
  const artist = await withBallBoxed();
  const before = artist.handle('foot');
  setValues(artist.editor, { isPinned: true });
  expect(artist.handle('foot')).toEqual(before.map((value) => expect.closeTo(value, 1)));
});

test('after a correction, tracking goes outwards from the playhead, and frames are marked until it comes', async () => {
  const artist = await withBallBoxed();
  const tracking = artist.startTracking();
  await tracking.settled();
  await artist.press('t');
  artist.editor.goTo(10);
  await artist.press('Shift+K');
  const isMarkedAt = (frame) => untrackedRegions({ ...artist.state, frame }).length > 0;
  expect([0, 9, 10, 11].map(isMarkedAt)).toEqual([false, true, false, true]);
  artist.asked.length = 0;
  await artist.press('t');
  await tracking.settled();
  expect(artist.asked.slice(0, 16)).toEqual([...range(11, 18), ...range(2, 9).reverse()]);
  expect(range(0, 19).some(isMarkedAt)).toBe(false);
});

test('W goes to where the subject is first hidden, and not to the end', async () => {
  const artist = await withBallBoxed(0, () => [[rectangle(100, 0, 100, 100), BLUE, 0]]);
  await artist.startTracking().settled();
  await artist.press('w');
  expect(range(7, 16)).toContain(artist.state.frame);
});

test('regions that look alike never hold the same pixel, but one that is keyed over another stays over it', async () => {
  const twinAt = (frame) => disc(170 - 3 * frame, 56, 20);
  const artist = await withBallBoxed(0, (frame) => [
    [twinAt(frame), ORANGE, -3 * frame],
    [disc(40 + 6 * frame, 50, 8), BLUE, 6 * frame],
  ]);
  await artist.press('n');
  await artist.drag([143, 28], [197, 84]);
  await artist.press('n', 'b');
  artist.setting({ brushSize: 16 });
  await artist.click([40, 50]);
  await artist.startTracking().settled();
  expect(range(0, 19).map((frame) => sharedArea(artist.mask(0, frame), artist.mask(1, frame)))).toEqual(
    Array(20).fill(0),
  );
  expect(sharedArea(artist.mask(0, 3), artist.mask(2, 3))).toBeGreaterThan(100);
});

test('a mask operation can reshape the whole shot, as one step of undo and with no tracking', async () => {
  const artist = await withBallBoxed(8);
  artist.setting({ reshapesShot: true, reshapeRadius: 4 });
  await artist.press('.');
  expect(artist.state.notice).toContain('Let tracking finish');
  const tracking = artist.startTracking();
  await tracking.settled();
  artist.asked.length = 0;
  await artist.press('.');
  await tracking.settled();
  for (const frame of [0, 8, 19])
    expect(iou(artist.mask(0, frame), maskOf(200, 100, disc(40 + 6 * frame, 50, 24)))).toBeGreaterThan(0.92);
  expect([artist.asked, artist.regions[0].keyframes.length]).toEqual([[], 1]);
  await artist.press('Mod+Z');
  expect(scoreAt(artist, 19)).toBeGreaterThan(0.93);
});

test('taken off the ground, a region keeps the depth that it stood at', async () => {
  const artist = await withBallBoxed();
  artist.editor.set({ shapes: artist.state.shapes.map((shape) => ({ ...shape, standsAt: 0.372 })) });
  setValues(artist.editor, { onGround: false });
  expect(selectedDepth(artist.state).values).toMatchObject({ onGround: false, depth: 0.372 });
});
