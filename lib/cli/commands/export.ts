import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../errors';
import { storableName } from '../../media/node/file-names';
import { placeBeside } from '../default-output';
import { dataOption, withExample, withOutputOptions, type OutputFlags } from '../options';
import { footageIn, orderOf, runExport } from '../run-export';

async function exportProject(
  idOrName: string,
  { data, ...flags }: OutputFlags & { data?: string },
): Promise<void> {
  const { isProjectFile } = await import('../../pipeline/sources/project-file');
  if (isProjectFile(idOrName)) {
    const recipe = { kind: 'project file', path: resolve(idOrName) } as const;
    return runExport(
      await orderOf(flags, { place: () => placeBeside(idOrName), footage: () => footageIn(recipe) }),
      recipe,
    );
  }
  const { DataFolder } = await import('../../server/data-folder');
  const { ServerContext } = await import('../../server/server-context');
  const folder = new DataFolder(data);
  if (!existsSync(folder.database))
    throw new InputError(
      `There are no projects in ${folder.root}. Pass --data with the folder that the editor uses.`,
    );
  const context = await ServerContext.open(folder);
  try {
    const { openProjectFootage } = await import('../../media/node/open-footage');
    const { projects } = context;
    const id = await projects.findId(idOrName);
    const order = await orderOf(flags, {
      place: async () => ({ folder: '.', title: storableName((await projects.document(id)).name) }),
      footage: async () =>
        openProjectFootage(await projects.originalPath(id), (await projects.document(id)).footage),
    });
    const { from, to } = order.options;
    // The same export must name its snapshot alike, to go on from where it stopped.
    const name = createHash('sha256').update(resolve(order.output)).digest('hex').slice(0, 16);
    await projects.withRecipe(id, name, { first: from, last: to }, (recipe) => runExport(order, recipe));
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
