import { chromium } from 'playwright-core';
import { chromiumPath } from '../support/programs';

export function launchBrowser() {
  return chromium.launch({ executablePath: chromiumPath, args: ['--disable-quic', '--disable-gpu'] });
}

/** Works the pages with real pointer and key input. Points are [x, y] in picture pixels. */
export class Artist {
  static async arrive(browser, url, viewport = { width: 1440, height: 900 }) {
    const context = await browser.newContext({ viewport });
    const artist = new Artist(await context.newPage());
    await artist.page.goto(url, { waitUntil: 'networkidle' });
    return artist;
  }

  constructor(page) {
    this.page = page;
    this.errors = [];
    this.viewer = page.getByRole('application', { name: 'Viewer' });
    page.on('pageerror', (error) => this.errors.push(error.message));
    // It only catches hangs, and an import or an export can be slow on a busy machine.
    page.setDefaultTimeout(90_000);
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true });
  }

  alert() {
    return this.page.locator('main [role=alert], [role=dialog] [role=alert]').first().innerText();
  }

  async choose(buttonName, files) {
    const [chooser] = await Promise.all([
      this.page.waitForEvent('filechooser'),
      this.button(buttonName).click(),
    ]);
    await chooser.setFiles(files);
  }

  async importFiles(files) {
    await this.choose('Choose files', files);
    await this.waitForFrame(0);
  }

  async waitForFrame(frame) {
    await this.page.locator(`[data-frame="${frame}"]`).waitFor();
  }

  async type(label, text) {
    await this.page.getByRole('textbox', { name: label, exact: true }).fill(String(text));
    await this.page.keyboard.press('Enter');
  }

  valueOf(label) {
    return this.page
      .getByRole('textbox', { name: `${label} value`, exact: true })
      .inputValue()
      .then(parseFloat);
  }

  async goTo(frame) {
    await this.type('Frame', frame);
    await this.waitForFrame(frame);
  }

  async view(label, id = label.toLowerCase()) {
    await this.page.getByRole('group', { name: 'View' }).getByRole('button', { name: label }).click();
    await this.page.locator(`[data-mode="${id}"]`).waitFor();
  }

  async viewport() {
    const [left, top, zoom] = (await this.viewer.getAttribute('data-view')).split(' ').map(Number);
    return { left, top, zoom };
  }

  async onScreen([x, y]) {
    const [box, { left, top, zoom }] = await Promise.all([this.viewer.boundingBox(), this.viewport()]);
    return [box.x + left + x * zoom, box.y + top + y * zoom];
  }

  async moveTo(point, steps = 4) {
    await this.page.mouse.move(...(await this.onScreen(point)), { steps });
  }

  async click(point) {
    await this.moveTo(point);
    await this.page.mouse.down();
    await this.page.mouse.up();
  }

  async drag(first, ...rest) {
    await this.moveTo(first);
    await this.page.mouse.down();
    for (const point of rest) await this.moveTo(point);
    await this.page.mouse.up();
  }

  async holding(key, action) {
    await this.page.keyboard.down(key);
    await action();
    await this.page.keyboard.up(key);
  }

  async waitUntilSaved() {
    await this.page.getByTestId('hint').filter({ hasNotText: 'Cutting' }).waitFor();
    await this.page
      .getByRole('status', { name: 'Save state' })
      .filter({ hasText: /^Saved$/ })
      .waitFor();
  }

  /** The colours that one of the viewer's layers shows at some points: 0 is the picture, and 2 the tool's marks. */
  async coloursAt(points, layer = 0) {
    const view = await this.viewport();
    return this.viewer
      .locator('canvas')
      .nth(layer)
      .evaluate(
        (canvas, [places, { left, top, zoom }]) =>
          places.map(([x, y]) => [
            ...canvas.getContext('2d').getImageData(left + x * zoom, top + y * zoom, 1, 1).data,
          ]),
        [points, view],
      );
  }

  /** The project as the server has it. */
  stored() {
    return this.page.evaluate(() => fetch(`/api${location.pathname}`).then((response) => response.json()));
  }
}
