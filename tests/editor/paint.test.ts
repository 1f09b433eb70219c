import { expect, onTestFinished, test } from 'vitest';
import { renderDepth } from '@/lib/depth/depth-map';
import { createDepth } from '@/lib/depth/models';
import { HintReader } from '@/lib/depth/monocular/hint-reader';
import { createDepthMap } from '@/lib/depth/pixels';
import { setModel, setValues } from '@/lib/editor/depth-edits';
import { fitsFor } from '@/lib/authoring/fitting';
import { PaintCarrier } from '@/lib/editor/paint-carrier';
import { StrokeFollower } from '@/lib/authoring/stroke-follower';
import { frameOfPicture } from '@/lib/image/convert';
import { pictureFootage } from '@/lib/media/node/picture-footage';
import { projectSource } from '@/lib/pipeline/sources/project-source';
import { openProject } from '@/lib/project/open';
import { sceneAt } from '@/lib/project/scene-at';
import { Views } from '@/lib/stereo/views';
import { frameOf, kept } from '../support/frames';
import { BLUE, disc, grainyPicture, maskOf, movingPicture, ORANGE, rectangle } from '../support/pictures';
import { TestArtist } from '../support/test-editor';

/** On a flat background at depth 0.4. */
async function painter(plate, frameCount) {
  const artist = new TestArtist(plate, frameCount);
  setModel(artist.editor, 'planar');
  setValues(artist.editor, { depth: 0.4 });
  await artist.press('r');
  return Object.assign(artist, {
    async paint(settings, ...points) {
      artist.setting({ brushSize: 24, ...settings });
      await artist.drag(...points);
    },
    async depth(frame = artist.state.frame) {
      const { pictureAt, editor } = artist;
      const inputs = {
        assets: editor.assets,
        hints: new HintReader(async (at) => frameOfPicture(await pictureAt(at))),
        pictureAt,
      };
      const { width, data } = renderDepth(await sceneAt(artist.state.project, frame, inputs));
      return (x, y) => Math.round(100 * data[y * width + x]) / 100;
    },
  });
}

test('the brushes set, pull, push and smooth, and each stroke is one step of undo', async () => {
  const artist = await painter(grainyPicture(200, 120, []));
  await artist.paint({ depthBrush: 'set', paintDepth: 0.9 }, [30.5, 30.5], [70, 30.5]);
  await artist.paint({ depthBrush: 'pull', paintStrength: 0.5 }, [130.5, 30.5]);
  await artist.withAlt(() => artist.paint({}, [130.5, 90.5]));
  let depth = await artist.depth();
  expect([depth(50, 30), depth(50, 43), depth(130, 30), depth(136, 30), depth(130, 90)]).toEqual([
    0.9, 0.4, 0.5, 0.45, 0.3,
  ]);
  const stepIn = (map) => map(50, 38) - map(50, 42);
  await artist.paint({ depthBrush: 'smooth', paintStrength: 1 }, [40, 40], [60, 40]);
  expect(stepIn(await artist.depth())).toBeLessThan(stepIn(depth) / 2);
  await artist.press('Mod+z', 'Mod+z');
  depth = await artist.depth();
  expect([depth(130, 30), depth(130, 90)]).toEqual([0.5, 0.4]);
});

test.each([1, 3])(
  "a line spreads up to the picture's edges, and runs smoothly to another, at %i times the size",
  async (scale) => {
    const at = (...numbers) => numbers.map((number) => number * scale);
    const artist = await painter(
      grainyPicture(...at(200, 120), [
        [disc(...at(40, 60, 30)), ORANGE],
        [rectangle(...at(90, 20, 100, 80)), BLUE],
      ]),
    );
    for (const [paintDepth, x] of [
      [0.9, 40],
      [0.1, 100],
      [0.7, 180],
    ])
      await artist.paint({ depthBrush: 'spread', brushSize: 4, paintDepth }, at(x, 50), at(x, 70));
    const depth = await artist.depth();
    expect(
      [
        [13, 60],
        [40, 87],
        [7, 60],
        [80, 60],
      ].map((point) => depth(...at(...point))),
    ).toEqual([0.9, 0.9, 0.4, 0.4]);
    const across = [105, 125, 155, 175].map((x) => depth(...at(x, 60)));
    expect(across).toEqual([0.14, 0.29, 0.51, 0.66].map((value) => expect.closeTo(value, 1)));
  },
);

test("paint keeps to its own region, on top of that region's model", async () => {
  const artist = await painter(grainyPicture(200, 120, []));
  await artist.press('b');
  await artist.paint({ brushSize: 40 }, [100, 60]);
  setValues(artist.editor, { onGround: false, depth: 0.6, rounding: 0 });
  await artist.press('r');
  await artist.paint({ depthBrush: 'pull', paintStrength: 1 }, [60, 60.5], [140, 60.5]);
  const depth = await artist.depth();
  expect([depth(100, 60), depth(100, 76), depth(70, 60)]).toEqual([0.8, 0.6, 0.4]);
});

test('flow carries paint both ways, a correction fades towards it, and an export has the same depth', async () => {
  const artist = await painter(
    (frame) => movingPicture(200, 120, 0, [[disc(50 + 4 * frame, 60, 32), ORANGE, 4 * frame]]),
    21,
  );
  const follower = new StrokeFollower(artist.pictureAt);
  const carrier = new PaintCarrier(artist.editor, (stroke, shot) => follower.trackOf(stroke, shot));
  onTestFinished(() => carrier.close());
  artist.editor.goTo(8);
  await artist.paint({ depthBrush: 'set', paintDepth: 0.9, brushSize: 12 }, [82, 50], [82, 70]);
  artist.editor.goTo(16);
  await artist.paint({ paintDepth: 0 }, [20, 15]);
  await carrier.settled();
  for (const [frame, corner] of [
    [0, 0.4],
    [8, 0.4],
    [12, 0.2],
    [20, 0],
  ]) {
    const depth = await artist.depth(frame);
    expect([depth(50 + 4 * frame, 60), depth(59 + 4 * frame, 60), depth(20, 15)]).toEqual([0.9, 0.4, corner]);
  }
  expect(artist.state.history.done.length).toBe(4);

  const footage = pictureFootage(
    { name: 'Test', size: { width: 200, height: 120 }, frameCount: 21, framesPerSecond: 24 },
    artist.pictureAt,
  );
  const source = projectSource(
    openProject(JSON.parse(JSON.stringify(artist.state.project))),
    artist.editor.assets,
    footage,
    [],
  );
  const scene = await source.sceneAt(12, { content: kept(await footage.frameAt(12)) });
  expect([source.footage.notices, scene.background.model, renderDepth(scene).data[60 * 200 + 98]]).toEqual([
    [],
    'pixels',
    expect.closeTo(0.9, 3),
  ]);
});

test('a fit finds the model that a map was made from, keyed as it changes', async () => {
  const size = { width: 200, height: 120 };
  const mask = maskOf(200, 120, disc(100, 60, 50));
  const sceneWith = (depth) => ({
    ...size,
    framesIntoShot: 0,
    // Maps get bits as far as they move the view, and this one is small.
    stereo: { ...new TestArtist(grainyPicture(8, 8, [])).scene().stereo, parallax: 10 },
    background: createDepth('planar', { depth: 0 }),
    regions: [{ label: 1, mask, depth }],
  });
  const viewsAt = async (frame) => {
    const pixels = createDepthMap(size);
    const truth = createDepth('planar', {
      onGround: false,
      depth: 0.3 + frame / 100,
      turn: 10,
      widthScale: 1,
      rounding: 0.2,
    });
    pixels.data.set(renderDepth(sceneWith(truth)).data.map((depth) => depth * 65535));
    return Views.of(frameOf(grainyPicture(size.width, size.height, [])), {
      ...sceneWith(createDepth('pixels')),
      pixels,
    });
  };
  const [planar, rounded, stage] = await fitsFor(viewsAt, 1, { first: 0, last: 24 }, 12);
  expect(rounded.depth).toMatchObject({
    values: { turn: 10, lean: 0, rounding: 0.2 },
    keys: { depth: [{ frame: 0, value: 0.3 }, { value: 0.42 }, { value: 0.54 }] },
  });
  expect(rounded.error).toBeLessThan(0.001);
  expect(stage.error).toBeLessThan(planar.error / 2);
  expect(planar.error).toBeGreaterThan(0.03);
  expect(rounded.bytesSaved).toBeGreaterThan(20);
});
