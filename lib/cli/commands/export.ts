import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError } from '../../errors';
import type { Source } from '../../pipeline/source';
import { dataOption, withExample, withOutputOptions, type OutputFlags } from '../options';
import { runExport } from '../run-export';

async function openStored(idOrName: string, data?: string): Promise<Source> {
  const { isProjectFile, openProjectFile } = await import('../../pipeline/project-file');
  if (isProjectFile(idOrName)) return openProjectFile(idOrName);
  const { DataFolder } = await import('../../server/data-folder');
  const { Studio } = await import('../../server/studio');
  const folder = new DataFolder(data);
  if (!existsSync(folder.database))
    throw new InputError(
      `There are no projects in ${folder.root}. Pass --data with the folder that the editor uses.`,
    );
  const studio = await Studio.open(folder);
  try {
    return await studio.projects.source(await studio.projects.findId(idOrName));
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
    .action((project: string, flags: OutputFlags & { data?: string }) =>
      runExport(flags, () => openStored(project, flags.data)),
    );
}
