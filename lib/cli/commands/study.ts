import type { Command } from 'commander';
import { TIMING_RANGE, USUAL_TIMINGS, type Timings } from '../../quality/study';
import { dataOption, jsonOption, withExample } from '../options';
import { numberBetween } from '../typed-options';
import { printResult } from '../terminal';

export function addStudy(program: Command): void {
  const seconds = numberBetween(TIMING_RANGE.min, TIMING_RANGE.max);
  withExample(program.command('study'), 'study evidence/ --name "Depth coders"')
    .description('build a viewing test from the stills of comparisons, to be run from the served pages')
    .argument('<comparisons...>', 'folders that compare wrote')
    .requiredOption('--name <name>', 'what to call it')
    .option('--label-seconds <s>', 'how long each label shows', seconds, USUAL_TIMINGS.labelSeconds)
    .option('--picture-seconds <s>', 'how long each picture shows', seconds, USUAL_TIMINGS.pictureSeconds)
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(async (folders: string[], flags: Timings & { name: string; data?: string; json?: boolean }) => {
      const { DataFolder } = await import('../../server/data-folder');
      const { ServerContext } = await import('../../server/server-context');
      const context = await ServerContext.open(new DataFolder(flags.data));
      const id = await context.studies.createFrom(folders, flags).finally(() => context.close());
      printResult(flags.json, { id }, `Built "${flags.name}". Run relievo serve, and open Viewing tests.`);
    });
}
