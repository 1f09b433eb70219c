import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { layouts } from '@/lib/stereo/layouts';
import { chromiumPath } from '../support/programs';
import { pageScript } from './pages';

describe.skipIf(!chromiumPath)('WebGL2, run in software', () => {
  let browser, page;
  beforeAll(async () => {
    const args = ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'];
    browser = await chromium.launch({ executablePath: chromiumPath, args });
    page = await browser.newPage();
    await page.addScriptTag({ content: await pageScript('gpu') });
  });
  afterAll(() => browser.close());
  const compare = (settings) => page.evaluate((given) => window.compare(given), settings);

  test.each([
    ...layouts
      .filter(({ showsEyes, projection }) => showsEyes && !projection)
      .map(({ id }) => ({ layout: id, parallax: 5 })),
    { layout: 'sbs', halvings: 0, parallax: 10, convergence: 0.2, leftWindow: 1, rightWindow: 2 },
    { layout: 'half-tb', halvings: 2, parallax: 7 },
    { layout: 'sbs', halvings: 0, parallax: 5, isSoft: true },
    { layout: 'left', parallax: 0 },
    { layout: 'around', viewpoint: 2.3, showsFilled: true },
  ])('agrees with the CPU on %j', async (settings) => {
    const phases = await compare(settings);
    expect(phases.length).toBe(settings.layout === 'wiggle' ? 2 : 1);
    for (const { isSameSize, decibels, shareApart } of phases) {
      expect(isSameSize).toBe(true);
      expect(decibels).toBeGreaterThan(45);
      expect(shareApart).toBeLessThan(0.0005);
    }
  });

  test('leaves other layouts to the CPU, and all of them when there is no real GPU', async () => {
    expect(await compare({ layout: 'depth' })).toBeUndefined();
    expect(await page.evaluate(() => window.takesSoftwareUnasked())).toBe(false);
  });

  test('leaves to the CPU a size that it has no room for, and goes on drawing smaller ones', async () => {
    await page.evaluate(() => window.limitMemory(500));
    for (let round = 0; round < 2; round++) {
      expect(await compare({ layout: 'anaglyph', halvings: 0 })).toBeUndefined();
      expect((await compare({ layout: 'anaglyph', halvings: 2 }))[0].decibels).toBeGreaterThan(45);
    }
  });

  test('leaves a frame to the CPU when asking for its memory loses the context', async () => {
    await page.evaluate(() => window.limitMemory(500, true));
    expect((await compare({ layout: 'anaglyph', halvings: 2 }))[0].decibels).toBeGreaterThan(45);
    expect(await compare({ layout: 'anaglyph', halvings: 0 })).toBeUndefined();
  });
});
