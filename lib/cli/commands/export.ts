import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../errors';
import type { SourceRecipe } from '../../pipeline/sources/source-recipe';
import { dataOption, withExample, withOutputOptions, type OutputFlags } from '../options';
import { runExport } from '../run-export';

async function recipeFor(idOrName: string, data?: string): Promise<SourceRecipe> {
  const { isProjectFile } = await import('../../pipeline/sources/project-file');
  if (isProjectFile(idOrName)) return { kind: 'project file', path: resolve(idOrName) };
  const { DataFolder } = await import('../../server/data-folder');
  const { ServerContext } = await import('../../server/server-context');
  const folder = new DataFolder(data);
  if (!existsSync(folder.database))
    throw new InputError(
      `There are no projects in ${folder.root}. Pass --data with the folder that the editor uses.`,
    );
  const context = await ServerContext.open(folder);
  try {
    return await context.projects.recipe(await context.projects.findId(idOrName));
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
    .action(async (project: string, flags: OutputFlags & { data?: string }) =>
      runExport(flags, await recipeFor(project, flags.data)),
    );
}
