// Runs one of tests/bench/, bundled first because it imports the TypeScript source.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const [name] = process.argv.splice(2, 1);
const outfile = resolve('node_modules/.cache', `${name}.mjs`);
await build({
  entryPoints: [`tests/bench/${name}.js`],
  outfile,
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
});
await import(pathToFileURL(outfile).href);
