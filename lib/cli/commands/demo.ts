import type { Command } from 'commander';
import { withExample, withOutputOptions, type OutputFlags } from '../options';
import { footageIn, orderOf, runExport } from '../run-export';

export function addDemo(program: Command): void {
  withOutputOptions(withExample(program.command('demo'), 'demo --format anaglyph -o beach.mp4'))
    .description('convert the built-in demo shot')
    .action(async (flags: OutputFlags) => {
      const recipe = { kind: 'demo' } as const;
      const input = { place: () => ({ folder: '.', title: 'demo' }), footage: () => footageIn(recipe) };
      await runExport(await orderOf(flags, input), recipe);
    });
}
