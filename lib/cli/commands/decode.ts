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
    .action(async (stream: string, flags: OutputFlags) => {
      const { openStreamSource } = await import('../../pipeline/stream-source');
      await runExport(flags, ({ onNotice }) => openStreamSource(stream, onNotice), DECODED_FORMAT);
    });
}
