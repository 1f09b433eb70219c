import type { Command } from 'commander';
import type { FieldHandling } from '../../image/combing';
import type { Transition } from '../../segment/transitions/transition';
import { formatSeconds } from '../../words';
import { fieldsOption } from '../footage-options';
import { fpsOption, jsonOption, withExample } from '../options';
import { printResult, withTerminal } from '../terminal';

interface ShotsFlags {
  readonly fps: number;
  readonly fields: FieldHandling | 'auto';
  readonly json?: boolean;
}

function describeTransition({ kind, first, last, blank = { first, last } }: Transition): string {
  if (kind === 'dissolve') return 'Dissolve';
  return blank.first === first ? 'Fade in' : blank.last === last ? 'Fade out' : 'Fade out and in';
}

export function addShots(program: Command): void {
  withExample(program.command('shots'), 'shots film.mp4 --json')
    .description('list the shots, dissolves and fades that the editor and convert go by')
    .argument('<input>', 'a video, or a folder or a pattern of frames')
    .addOption(fpsOption())
    .addOption(fieldsOption())
    .addOption(jsonOption())
    .action(async (input: string, { fps, fields, json }: ShotsFlags) => {
      const { openFootage } = await import('../../media/node/open-footage');
      const { shotsWithin } = await import('../../pipeline/sources/shots');
      const footage = await openFootage(input, fps, { fields });
      const { shots, transitions } = await withTerminal((context) => {
        for (const notice of footage.notices) context.onNotice(notice);
        return shotsWithin(footage, { first: 0, last: footage.frameCount - 1 }, context);
      }, 'Stopped.');
      const rows = [
        ...shots.map((shot, index) => ({ ...shot, name: `Shot ${index + 1}` })),
        ...transitions.map((transition) => ({ ...transition, name: `  ${describeTransition(transition)}` })),
      ];
      const lines = rows
        .sort((a, b) => a.first - b.first)
        .map(
          ({ name, first, last }) =>
            `${name.padEnd(18)}${`frames ${first} to ${last}`.padEnd(26)}${formatSeconds(footage.secondsAt(first), 2)} to ${formatSeconds(footage.secondsAt(last + 1), 2)}`,
        );
      printResult(json, { shots, transitions }, lines.join('\n'));
    });
}
