import { build } from 'esbuild';

/** One of the `*-page.js` files here, with all that it imports, as a script for a page. */
export async function pageScript(name) {
  const { outputFiles } = await build({
    entryPoints: [`tests/browser/${name}-page.js`],
    bundle: true,
    write: false,
  });
  return outputFiles[0].text;
}
