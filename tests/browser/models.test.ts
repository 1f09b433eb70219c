import { beforeAll, describe, expect, test } from 'vitest';
import { createDepth, depthModels, modelOf } from '@/lib/depth/models';
import { withPaint } from '@/lib/depth/paint';
import { snapValues } from '@/lib/depth/params';
import { frameOfPicture } from '@/lib/image/convert';
import { maskBounds } from '@/lib/image/mask';
import { pictureFootage } from '@/lib/media/node/picture-footage';
import { exportSource } from '@/lib/pipeline/export';
import { DEFAULT_EXPORT } from '@/lib/settings/export-options';
import { createShot } from '@/lib/project/document';
import { ViewMaker } from '@/lib/stereo/views';
import { relievo } from '../support/files';
import { disc, maskOf, movingPicture, ORANGE } from '../support/pictures';
import { chromiumPath } from '../support/programs';
import { useStudio } from './studio';

const size = { width: 160, height: 120 };
const isSubject = disc(80, 60, 45);
const picture = movingPicture(160, 120, 0, [[isSubject, ORANGE, 0]]);
const mask = maskOf(160, 120, isSubject);
const placed = (id, values) =>
  createDepth(
    id,
    snapValues(modelOf(id).params, { ...modelOf(id).placedIn?.(maskBounds(mask), size), ...values }),
  );
const DAB = {
  brush: 'pull',
  amount: 0.3,
  radius: 25,
  opacity: 1,
  points: [
    { x: 70, y: 50 },
    { x: 95, y: 70 },
  ],
};
// Each with the mean error that it may have, in 8-bit levels: automatic depth reads the decoded picture, and a map is lossy.
// Here a level moves an eye by under a hundredth of a pixel.
const CASES = [
  ['automatic', placed('automatic'), 1.5],
  ['pixels', placed('planar'), 2],
  ['planar', placed('planar', { turn: 50, lean: -20 }), 0],
  ['stage', placed('stage'), 0],
  ['face', placed('face', { relief: 0.3, turn: 25, nod: -10, tilt: 12 }), 0],
  ['body', placed('body', { thickness: 0.2 }), 0],
  ['rounded', placed('planar', { rounding: 0.3 }), 0],
];

function sceneAt(frame) {
  const [name, depth] = CASES[frame];
  const scene = {
    ...size,
    framesIntoShot: 0,
    stereo: createShot(0).stereo,
    background: createDepth('planar', { depth: 0.3 }),
    regions: [{ label: 1, mask, depth }],
  };
  return name === 'pixels' ? withPaint(scene, (label) => (label ? [DAB] : []), picture) : scene;
}

describe.skipIf(!chromiumPath)('through a cue stream to the player', () => {
  const studio = useStudio();
  let artist;
  beforeAll(async () => {
    const footage = pictureFootage(
      { name: 'Models', size, frameCount: CASES.length, framesPerSecond: 12 },
      () => picture,
    );
    await exportSource({ footage, sceneAt, inputs: [] }, studio.path('models.mp4'), {
      ...DEFAULT_EXPORT,
      crf: 12,
    });
    artist = await studio.arrive('/player');
    await artist.choose('Open a file', studio.path('models.mp4'));
    await artist.page.getByLabel('Layout').selectOption('depth');
  });

  test('goes every model', () => {
    const [{ models }] = JSON.parse(relievo('inspect', studio.path('models.mp4'), '--json').stdout).regions;
    expect(models.sort()).toEqual(
      depthModels
        .filter(({ flag }) => flag !== undefined)
        .map(({ id }) => id)
        .sort(),
    );
  });

  test.each(CASES.map(([name, , allowed], frame) => [name, frame, allowed]))(
    '%s keeps its depth',
    async (_, frame, allowed) => {
      await artist.page.getByRole('slider', { name: 'Position' }).fill(String(frame));
      const levels = await artist.page
        .locator(`canvas[data-layout=depth][data-frame="${frame}"]`)
        .evaluate((canvas) => [
          ...canvas
            .getContext('2d')
            .getImageData(0, 0, 160, 120)
            .data.filter((_, at) => at % 4 === 0),
        ]);
      const { data } = (
        await new ViewMaker(() => frameOfPicture(picture)).viewsAt(frame, sceneAt(frame))
      ).depth();
      expect(new Set(levels).size).toBeGreaterThan(20);
      expect(
        levels.reduce((sum, level, at) => sum + Math.abs(level - Math.round(255 * data[at])), 0) /
          levels.length,
      ).toBeLessThanOrEqual(allowed + 0.001);
    },
  );
});
