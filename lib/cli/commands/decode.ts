import { resolve } from 'node:path';
import type { Command } from 'commander';
import { placeBeside } from '../default-output';
import { DECODED_FORMAT, withExample, withOutputOptions, type OutputFlags } from '../options';
import { footageIn, orderOf, runExport } from '../run-export';

export function addDecode(program: Command): void {
  withOutputOptions(
    withExample(program.command('decode'), 'decode clip.cue.mp4 --format anaglyph -o clip-3d.mp4'),
    { writesCues: false },
  )
    .description('turn a cue stream into any other format')
    .argument('<stream>', 'a cue stream that Relievo exported')
    .action(async (stream: string, flags: OutputFlags) => {
      const recipe = { kind: 'stream', path: resolve(stream) } as const;
      const input = {
        place: () => placeBeside(stream),
        footage: () => footageIn(recipe),
        format: DECODED_FORMAT,
      };
      await runExport(await orderOf(flags, input), recipe);
    });
}
