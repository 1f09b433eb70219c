import { existsSync } from 'node:fs';
import { CommanderError, Option, type Command } from 'commander';
import { InputError, Interruption } from '../../errors';
import { extensionsFor } from '../../settings/export-presets';
import { plural } from '../../words';
import type { BatchInput } from '../batch-inputs';
import { recipeFor, withConvertOptions, type ConvertFlags } from '../convert-options';
import { outputNamed } from '../default-output';
import { explainFailure } from '../native-packages';
import { withExample, withOutputOptions } from '../options';
import { orderOf } from '../run-export';
import { printResult, withTerminal } from '../terminal';

interface BatchFlags extends ConvertFlags {
  readonly output: string;
  readonly fileType?: string;
  readonly again?: boolean;
}

interface Outcome {
  readonly input: string;
  readonly state: 'written' | 'skipped' | 'failed';
  readonly output?: string;
  readonly error?: string;
}

const FILE_TYPES = ['mp4', 'mkv', 'mov', 'png', 'jpg', 'jps', 'mpo', 'heic', 'gif'];
/** Each of these names a file that belongs to one input. */
const FOR_ONE_INPUT = ['depth', 'depthKey', 'sound'];

async function convertOne(
  { path: input, title }: BatchInput,
  flags: BatchFlags,
  command: Command,
): Promise<Outcome> {
  const { runExportJob } = await import('../../pipeline/export/job');
  const { footageOf } = await import('../../pipeline/sources/settle-recipe');
  const recipe = await recipeFor(input, flags, command);
  const footage = await footageOf(recipe);
  const place = { folder: flags.output, title };
  const { options } = await orderOf(
    { ...flags, output: undefined },
    { place: () => place, footage: () => Promise.resolve(footage) },
  );
  const { from = 0, to = footage.frameCount - 1 } = options;
  const extension = extensionsFor(options, to - from + 1).find((each) => each === `.${flags.fileType}`);
  const output = outputNamed(place, options, footage, extension);
  // An output is there only once it is whole.
  if (existsSync(output) && !flags.again) return { input, state: 'skipped', output };
  await withTerminal(async (context) => {
    try {
      await runExportJob(recipe, output, options, context, flags.redis);
    } catch (error) {
      throw context.signal.aborted
        ? new Interruption('Stopped. Run the same command again to go on.', { cause: error })
        : error;
    }
  });
  return { input, state: 'written', output };
}

async function convertAll(given: string[], flags: BatchFlags, command: Command): Promise<void> {
  for (const option of command.options)
    if (FOR_ONE_INPUT.includes(option.attributeName()) && option.attributeName() in flags)
      command.error(`error: ${option.long} belongs to one input, so use convert for it`);
  const { isFile } = await import('../../media/node/file-system');
  if (await isFile(flags.output)) throw new InputError(`${flags.output} is a file. Give a folder with -o.`);
  const inputs = await (await import('../batch-inputs')).listBatch(given, flags.output);
  const results: Outcome[] = [];
  for (const input of inputs) {
    process.stderr.write(`[${results.length + 1}/${inputs.length}] ${input.path}\n`);
    const outcome = await convertOne(input, flags, command).catch((failure: unknown): Outcome => {
      // A full disk, a signal or a wrong option would only fail again for every other input.
      if (failure instanceof Interruption || failure instanceof CommanderError) throw failure;
      return { input: input.path, state: 'failed', error: explainFailure(failure) };
    });
    results.push(outcome);
    const { state, output, error } = outcome;
    if (state === 'failed') process.stderr.write(`error: ${error}\n`);
    else if (!flags.json)
      process.stdout.write(state === 'written' ? `Wrote ${output}.\n` : `${output} is there already.\n`);
  }
  const [written, skipped, failed] = (['written', 'skipped', 'failed'] as const).map((state) =>
    results.filter((result) => result.state === state),
  );
  printResult(
    flags.json,
    { results },
    `Of ${plural(results.length, 'input')}: ${written.length} written, ${skipped.length} finished before, ${failed.length} failed.` +
      failed.map(({ input }) => `\n  ${input}`).join(''),
  );
  if (failed.length > 0) process.exitCode = 1;
}

export function addBatch(program: Command): void {
  const command = withExample(
    program.command('batch'),
    'batch holiday/ --format sbs --fit headset -o holiday-3d/',
  )
    .description('convert many clips or photos, each under its own name')
    .argument('<inputs...>', 'videos, photos, or folders of them')
    .requiredOption('-o, --output <folder>', 'where the results go')
    .addOption(
      new Option('--file-type <type>', 'for the results that can be one (default: mp4, png or gif)').choices(
        FILE_TYPES,
      ),
    )
    .option('--again', 'convert those that are finished too, and replace their results');
  withConvertOptions(withOutputOptions(command, { namesOutput: false })).action(convertAll);
  for (const option of command.options) if (FOR_ONE_INPUT.includes(option.attributeName())) option.hideHelp();
}
