import { InvalidArgumentError, type Command } from 'commander';
import type { TrackRequest } from '../../pipeline/files/track-file';
import { frameNumber, jsonOption, withExample } from '../options';
import { printResult, withTerminal } from '../terminal';

function collectKey(text: string, earlier: TrackRequest['keys'] = []): TrackRequest['keys'] {
  const [, frame, file] = /^(\d+)=(.+)$/s.exec(text) ?? [];
  if (!file) throw new InvalidArgumentError('Give a frame and a mask, as in 0=first.png.');
  return [...earlier, { frame: Number(frame), file }];
}

export function addTrack(program: Command): void {
  withExample(program.command('track'), 'track clip.mp4 --key 0=first.png --key 48=later.png -o actor/')
    .description('carry masks from keyframes to every frame')
    .argument('<input>', 'a video or a folder of frames')
    .requiredOption(
      '--key <frame=mask>',
      'a frame, counted from 0, and its mask; repeat it for each keyframe',
      collectKey,
    )
    .requiredOption('-o, --output <dir/>', 'the folder for the masks, as 0 and 255')
    .option(
      '--cut <frame>',
      "a shot's first frame; repeat it for each. Without it a video's cuts are found, and --cut 0 means none",
      (text, earlier: number[] = []) => [...earlier, frameNumber(text)],
    )
    .addOption(jsonOption())
    .action(
      async (
        input: string,
        {
          key,
          cut,
          output,
          json,
        }: { key: TrackRequest['keys']; cut?: number[]; output: string; json?: boolean },
      ) => {
        const { trackFile } = await import('../../pipeline/files/track-file');
        const report = await withTerminal((context) =>
          trackFile({ input, keys: key, cuts: cut, output }, context),
        );
        const weakest = report.confidence.reduce(
          (least, value, frame, all) => (value < all[least] ? frame : least),
          0,
        );
        printResult(
          json,
          { output, ...report, weakest },
          `Wrote ${output}: ${report.frames} masks. The least certain is frame ${weakest}.`,
        );
      },
    );
}
