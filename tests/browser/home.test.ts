import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { writeDepths } from '../support/depth-files';
import { writeFrames } from '../support/files';
import { chromiumPath } from '../support/programs';
import { clipPicture, NUMBER_SQUARES, numberIn, writeTone } from './clip';
import { useStudio } from './studio';

describe.skipIf(!chromiumPath)('the home page', () => {
  const studio = useStudio();

  test("iw3's export folder opens with its rate, its sound and its depth", async () => {
    const folder = studio.path('take');
    await writeFrames(`${folder}/rgb`, [0, 1].map(clipPicture));
    const map = { width: 32, height: 18, data: Uint16Array.from({ length: 32 * 18 }, (_, at) => 100 * at) };
    writeDepths(`${folder}/depth`, [map, map], 16);
    writeFileSync(`${folder}/iw3_export.yml`, 'type: video\nfps: 12.5\naudio_file: tone.wav\n');
    writeTone(`${folder}/tone.wav`, 1);
    const artist = await studio.arrive();
    await artist.choose('Choose a folder', folder);
    await artist.waitForFrame(0);
    expect((await artist.stored()).project).toMatchObject({
      footage: { frameCount: 2, framesPerSecond: 12.5, reading: { sound: 'tone.wav' } },
      depths: [{ first: 0, last: 1 }],
      shots: [{ background: { model: 'pixels' } }],
    });
    await artist.page.getByRole('link', { name: 'Relievo' }).click();
    await artist.page.getByRole('link', { name: /^take/ }).hover();
    await artist.button('Delete take').click();
    await artist.button('Delete').click();
    await artist.page.getByText('None yet.').waitFor();
  });

  test('one click on the demo shows 3D, and the project is listed until it is deleted', async () => {
    const artist = await studio.arrive();
    const { page } = artist;
    await page.getByRole('button', { name: 'Open the demo' }).click();
    await page.getByRole('progressbar').waitFor();
    await page.locator('[data-mode="wiggle"]').waitFor();
    const seen = new Set();
    await expect
      .poll(
        async () =>
          seen.add(
            String(
              await artist.coloursAt([
                [715, 300],
                [720, 300],
                [725, 300],
                [845, 300],
                [850, 300],
              ]),
            ),
          ).size,
      )
      .toBe(2);

    await page.getByRole('link', { name: 'Relievo' }).click();
    await page.getByRole('link', { name: /Demo: the beach.*3 regions/ }).hover();
    await artist.button('Delete Demo: the beach').click();
    await artist.button('Delete').click();
    await page.getByText('None yet.').waitFor();
  });

  test('a folder of frames comes in, in natural order', async () => {
    const artist = await studio.arrive();
    await artist.choose(
      'Choose a folder',
      await writeFrames(studio.path('take <1>'), [...Array(12).keys()].map(clipPicture)),
    );
    await artist.waitForFrame(0);
    await artist.goTo(10);
    await expect.poll(async () => numberIn(await artist.coloursAt(NUMBER_SQUARES))).toBe(10);
    expect(await artist.page.getByRole('textbox', { name: 'Project name' }).inputValue()).toBe('take <1>');
  });

  test('a photo can be dropped on the page', async () => {
    const artist = await studio.arrive();
    await writeFrames(studio.path('photo'), [clipPicture(37)]);
    const dataTransfer = await artist.page.evaluateHandle(
      (bytes) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(bytes)], 'photo.png'));
        return transfer;
      },
      [...readFileSync(studio.path('photo/0.png'))],
    );
    await artist.page.dispatchEvent('main', 'drop', { dataTransfer });
    await artist.waitForFrame(0);
    await expect.poll(async () => numberIn(await artist.coloursAt(NUMBER_SQUARES))).toBe(37);
  });

  test('a file that is not media, or has no video, gets a message that says so', async () => {
    const artist = await studio.arrive();
    writeFileSync(studio.path('notes.mp4'), 'Not a film.');
    await artist.choose('Choose files', studio.path('notes.mp4'));
    expect(await artist.alert()).toContain('notes.mp4 is not a video or a picture');
    await artist.choose('Choose files', writeTone(studio.path('tone.wav'), 1));
    await expect.poll(() => artist.alert()).toContain('tone.wav has no video, only sound');
  });

  test('a project that is gone says so', async () => {
    expect(await (await studio.arrive('/projects/gone')).alert()).toContain('There is no project gone');
  });
});
