// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work on a
// fresh clone. It may use only Node's own modules until the install has run.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const env = {
  ...process.env,
  NEXT_TELEMETRY_DISABLED: '1',
  CHECKPOINT_DISABLE: '1',
  PRISMA_HIDE_UPDATE_MESSAGE: '1',
  SKIP_FFMPEG: 'true',
};

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: 'inherit', env });
  if (status !== 0) process.exit(status ?? 1);
}

function fingerprint(paths) {
  const hash = createHash('sha256');
  const add = (path) => {
    if (statSync(path).isFile()) hash.update(path).update(readFileSync(path));
    else for (const name of readdirSync(path).sort()) add(join(path, name));
  };
  paths.forEach(add);
  return hash.digest('hex');
}

/** Runs `make` unless `folder` was made from these very inputs. */
async function step(title, folder, inputs, make) {
  const stamp = join(folder, '.relievo-inputs');
  const current = fingerprint(inputs);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === current) return;
  console.error(`${title}…`);
  rmSync(stamp, { force: true });
  await make();
  writeFileSync(stamp, current);
}

async function bundleCommandLine() {
  const { build } = await import('esbuild');
  rmSync('dist', { recursive: true, force: true });
  await build({
    entryPoints: { relievo: 'lib/cli/main.ts' },
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
  });
}

await step('Installing packages', 'node_modules', ['package-lock.json'], () =>
  run('npm install --include=dev --no-audit --no-fund'),
);
await step(
  'Generating the database client',
  'lib/server/generated',
  ['prisma/schema.prisma', 'package-lock.json'],
  () => run('npx prisma generate'),
);
await step('Building the command line', 'dist', ['lib', 'package.json'], bundleCommandLine);
if (!process.argv.includes('--no-pages')) {
  const inputs = ['app', 'components', 'lib', 'public', 'next.config.js', 'package-lock.json'];
  await step('Building the editor', '.next', inputs, () => run('npx next build --webpack'));
}
