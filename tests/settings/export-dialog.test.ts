import { expect, test } from 'vitest';
import { exportRequest } from '@/lib/server/export-request';
import { describeSettings, settingsFor, settledChoices } from '@/lib/settings/export-dialog';
import { extensionsFor, photoPresets } from '@/lib/settings/export-presets';

const labelsOf = (...given) => settingsFor(...given).flatMap(({ label, isRare }) => (isRare ? [] : label));

test('a photo opens on a wiggle with a size and a speed, and footage on the cue stream', () => {
  const photo = settledChoices({}, 1);
  expect(photo).toMatchObject({
    format: 'smooth-wiggle',
    extension: '.gif',
    size: '640x640',
    cropEdges: true,
  });
  expect(labelsOf(photo, 1)).toEqual(['File', 'Size', 'Speed', 'Sides']);
  expect(settledChoices({}, 50).format).toBe('cue');
});

test.each(photoPresets)('the choice $label gives its own kind of file', ({ options }) => {
  const chosen = exportRequest.parse(settledChoices(options, 1));
  expect([chosen.extension, extensionsFor(chosen, 1).includes(chosen.extension)]).toEqual([
    options.extension,
    true,
  ]);
});

test('what a format cannot hold is dropped when it is chosen', () => {
  const left = { cropEdges: true, drawSubtitles: 2, size: '640x640', codec: 'hevc' };
  expect(settledChoices({ ...left, format: 'cue' }, 50)).toMatchObject({
    cropEdges: false,
    drawSubtitles: 0,
    size: 'full',
    codec: 'h264',
  });
  expect(settledChoices({ format: 'smooth-wiggle' }, 50).format).toBe('cue');
});

test('subtitles are offered only where there are some', () => {
  const chosen = settledChoices({ format: 'half-sbs' }, 50);
  expect(labelsOf(chosen, 50)).not.toContain('Subtitles');
  expect(
    settingsFor(chosen, 50, [{ number: 2, name: 'fre' }])
      .find(({ name }) => name === 'drawSubtitles')
      .choices[1].slice(0, 2),
  ).toEqual([2, 'Draw fre']);
});

test("a finished export is described in the dialog's words", () => {
  const chosen = {
    ...settledChoices(
      { format: 'half-sbs', crf: 14, size: '1280x720', cropEdges: true, drawSubtitles: 1 },
      50,
    ),
    from: 10,
    to: 19,
  };
  expect(describeSettings(chosen, 50)).toEqual([
    'Half side by side',
    'Quality: Master',
    'Size: 720p',
    'Sides: Cropped',
    'Codec: H.264',
    'Subtitle track 1 drawn',
    'Frames 10 to 19',
  ]);
});
