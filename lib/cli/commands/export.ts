import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../errors';
import { dataOption, withExample, withOutputOptions, type OutputFlags } from '../options';
import { runExport } from '../run-export';

async function exportProject(
  idOrName: string,
  { data, ...flags }: OutputFlags & { data?: string },
): Promise<void> {
  const { isProjectFile } = await import('../../pipeline/sources/project-file');
  if (isProjectFile(idOrName)) return runExport(flags, { kind: 'project file', path: resolve(idOrName) });
  const { DataFolder } = await import('../../server/data-folder');
  const { ServerContext } = await import('../../server/server-context');
  const folder = new DataFolder(data);
  if (!existsSync(folder.database))
    throw new InputError(
      `There are no projects in ${folder.root}. Pass --data with the folder that the editor uses.`,
    );
  const context = await ServerContext.open(folder);
  try {
    // The same export must name its snapshot alike, to go on from where it stopped.
    const name = createHash('sha256').update(resolve(flags.output)).digest('hex').slice(0, 16);
    const id = await context.projects.findId(idOrName);
    await context.projects.withRecipe(id, name, { first: flags.from, last: flags.to }, (recipe) =>
      runExport(flags, recipe),
    );
  } finally {
    await context.close();
  }
}

export function addExport(program: Command): void {
  withOutputOptions(
    withExample(program.command('export'), 'export "Demo: the beach" --format half-sbs -o beach.mp4'),
  )
    .description('export a project made in the editor')
    .argument('<project>', "a stored project's id or name, or a .relievo file")
    .addOption(dataOption())
    .action(exportProject);
}
