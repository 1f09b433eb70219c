// Plays a cue stream in Chromium without a GPU, and counts the frames that are dropped or shown at a smaller size.
// Usage: npm run bench:player -- STREAM [LAYOUT [RUNS]]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchBrowser } from '../browser/artist';
import { serve } from '../support/server';

const [stream, layout = 'anaglyph', runs = 3] = process.argv.slice(2);
if (!stream) throw new Error('Name a cue stream.');

/** In the page. It resolves once playback has come round to the start. */
function watchPlayback() {
  const canvas = document.querySelector('relievo-player').shadowRoot.querySelector('canvas');
  const shown = [];
  return new Promise((resolve) => {
    new MutationObserver(() => {
      const frame = Number(canvas.dataset.frame);
      if (frame < shown.at(-1)?.frame) resolve([...shown]);
      else if (frame > (shown.at(-1)?.frame ?? 0))
        shown.push({ frame, width: canvas.width, at: performance.now() });
    }).observe(canvas, { attributeFilter: ['data-frame'] });
  });
}

const folder = mkdtempSync(join(tmpdir(), 'relievo-bench-'));
const server = await serve(folder);
const browser = await launchBrowser();
try {
  const rows = [];
  for (let run = 0; run < Number(runs); run++) {
    const page = await browser.newPage();
    await page.goto(`${server.url}/player`);
    await page.locator('input[type=file]').setInputFiles(stream);
    await page.getByLabel('Layout').selectOption(layout);
    await page.locator(`canvas[data-layout="${layout}"][data-draft=false]`).waitFor();
    const fullWidth = await page.locator('canvas').evaluate(({ width }) => width);
    const last = Number(await page.getByRole('slider', { name: 'Position' }).getAttribute('max'));
    const watching = page.evaluate(watchPlayback);
    await page.getByRole('button', { name: 'Play' }).click();
    const shown = await watching;
    const percent = (count) => +((100 * count) / last).toFixed(1);
    rows.push({
      'dropped %': percent(last - shown.length),
      'at full size %': percent(shown.filter(({ width }) => width === fullWidth).length),
      'frames a second': +((1000 * (shown.length - 1)) / (shown.at(-1).at - shown[0].at)).toFixed(1),
    });
    await page.close();
  }
  console.table(rows);
} finally {
  await browser.close();
  await server.stop();
  rmSync(folder, { recursive: true, force: true });
}
