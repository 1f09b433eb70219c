import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../errors';
import type { SourceRecipe } from '../../pipeline/source-recipe';
import { dataOption, withExample, withOutputOptions, type OutputFlags } from '../options';
import { runExport } from '../run-export';

async function recipeFor(idOrName: string, data?: string): Promise<SourceRecipe> {
  const { isProjectFile } = await import('../../pipeline/project-file');
  if (isProjectFile(idOrName)) return { kind: 'project file', path: resolve(idOrName) };
  const { DataFolder } = await import('../../server/data-folder');
  const { Studio } = await import('../../server/studio');
  const folder = new DataFolder(data);
  if (!existsSync(folder.database))
    throw new InputError(
      `There are no projects in ${folder.root}. Pass --data with the folder that the editor uses.`,
    );
  const studio = await Studio.open(folder);
  try {
    return await studio.projects.recipe(await studio.projects.findId(idOrName));
  } finally {
    await studio.close();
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
