import { resolve } from 'node:path';
import type { Command } from 'commander';
import { DECODED_FORMAT, withExample, withOutputOptions, type OutputFlags } from '../options';
import { runExport } from '../run-export';

export function addDecode(program: Command): void {
  withOutputOptions(
    withExample(program.command('decode'), 'decode clip.cue.mp4 --format anaglyph -o clip-3d.mp4'),
    { writesCues: false },
  )
    .description('turn a cue stream into any other format')
    .argument('<stream>', 'a cue stream that Relievo exported')
    .action((stream: string, flags: OutputFlags) =>
      runExport(flags, { kind: 'stream', path: resolve(stream) }, DECODED_FORMAT),
    );
}
