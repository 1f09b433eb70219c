// Builds `dist`: the command line, the library and the player.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import typescript from 'typescript';
import { bundleNotices, packageNotices } from './notices.js';

/** For bundled CommonJS code, which an ES module gives neither of these. */
const COMMON_JS = `import { createRequire as createBundleRequire } from 'node:module';
import { fileURLToPath as pathOfBundle } from 'node:url';
const require = createBundleRequire(import.meta.url), __dirname = pathOfBundle(new URL('.', import.meta.url));`;

/**
 * What package.json lists for an install stays outside. The rest is bundled, which suits packages of which
 * Relievo runs a hundredth, such as TensorFlow.js and Prisma's client.
 */
export async function bundleCommandLine() {
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  rmSync('dist', { recursive: true, force: true });
  await build({
    entryPoints: {
      relievo: 'lib/cli/main.ts',
      library: 'lib/library.ts',
      'pipeline-thread': 'lib/pipeline/threads/pipeline-thread.ts',
      'job-thread': 'lib/server/job-thread.ts',
      'mask-thread': 'lib/server/mask-thread.ts',
    },
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    external: Object.keys({ ...dependencies, ...optionalDependencies }),
    banner: { js: COMMON_JS },
  });
  writeFileSync(
    'dist/library.d.ts',
    typescript.transpileDeclaration(readFileSync('lib/library.ts', 'utf8'), {}).outputText,
  );
  writeFileSync('dist/NOTICES.txt', packageNotices());
}

/** For any page: the element and its two workers, each whole, with no framework. */
export async function bundlePlayer() {
  // Next's bundler follows a worker's address to its source. Here each is a file beside the others.
  const workersBeside = {
    name: 'workers beside',
    setup: ({ onLoad }) =>
      onLoad({ filter: /(stream-player|player\.worker)\.ts$/ }, ({ path }) => ({
        loader: 'ts',
        contents: readFileSync(path, 'utf8').replace(
          /new URL\('[./\w]*\/(\w+\.worker)\.ts'/g,
          "new URL('./$1.js'",
        ),
      })),
  };
  const { metafile } = await build({
    entryPoints: {
      'relievo-player': 'lib/player/index.ts',
      'player.worker': 'lib/workers/player.worker.ts',
      'cues.worker': 'lib/workers/cues.worker.ts',
    },
    outdir: 'dist/player',
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    plugins: [workersBeside],
    metafile: true,
  });
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  writeFileSync('dist/player/NOTICES.txt', bundleNotices(inputs));
}
