#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import packageJson from '../../package.json';
import { quietenAv1 } from '../media/node/quiet-av1';
import { addBatch } from './commands/batch';
import { addCompare } from './commands/compare';
import { addContours } from './commands/contours';
import { addConvert } from './commands/convert';
import { addDecode } from './commands/decode';
import { addDemo } from './commands/demo';
import { addDepth } from './commands/depth';
import { addExport } from './commands/export';
import { addInspect } from './commands/inspect';
import { addMeasure } from './commands/measure';
import { addModels } from './commands/models';
import { addPublish } from './commands/publish';
import { addSegment } from './commands/segment';
import { addServe } from './commands/serve';
import { addShots } from './commands/shots';
import { addStudy } from './commands/study';
import { addTrack } from './commands/track';
import { addView } from './commands/view';
import { addWorker } from './commands/worker';
import { collectGarbageLessOften } from './garbage';
import { explainFailure } from './native-packages';
import { forgiveSpelling } from './typed-options';

const FAILED = 1;
const BAD_USAGE = 2;

const program = new Command('relievo')
  .description('Turns flat footage into stereo. With no command, it serves the editor.')
  .version(packageJson.version)
  .exitOverride()
  .showHelpAfterError('Run it with --help to see its usage.')
  .addHelpText('after', '\nExample:\n  relievo convert clip.mp4 --format anaglyph -o clip-3d.mp4');

// Each command imports its work when it runs, so that none waits for another's libraries.
for (const add of [
  addServe,
  addDemo,
  addConvert,
  addBatch,
  addModels,
  addExport,
  addDecode,
  addPublish,
  addInspect,
  addShots,
  addSegment,
  addTrack,
  addView,
  addContours,
  addDepth,
  addMeasure,
  addCompare,
  addStudy,
  addWorker,
])
  add(program);
forgiveSpelling(program);

// A reader such as `head` may close the pipe early, which is no failure of ours.
process.stdout.on('error', ({ code, message }: NodeJS.ErrnoException) => {
  if (code === 'EPIPE') return;
  process.stderr.write(`error: ${message}\n`);
  process.exitCode = FAILED;
});

const words = process.argv.slice(2);
const namesNoCommand = words.length === 0 || /^--(port|host|data|dev|token|redis)\b/.test(words[0]);

collectGarbageLessOften();
quietenAv1();
try {
  await program.parseAsync(namesNoCommand ? ['serve', ...words] : words, { from: 'user' });
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : BAD_USAGE;
  else {
    process.stderr.write(`error: ${explainFailure(error)}\n`);
    process.exitCode = FAILED;
  }
}
