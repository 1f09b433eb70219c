import type { Command } from 'commander';
import { withExample, withOutputOptions, type OutputFlags } from '../options';
import { runExport } from '../run-export';

export function addDemo(program: Command): void {
  withOutputOptions(withExample(program.command('demo'), 'demo --format anaglyph -o beach.mp4'))
    .description('convert the built-in demo shot')
    .action((flags: OutputFlags) => runExport(flags, { kind: 'demo' }));
}
