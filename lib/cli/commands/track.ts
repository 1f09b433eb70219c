import { InvalidArgumentError, type Command } from 'commander';
import type { FrameClick, TrackRequest } from '../../pipeline/files/track-file';
import { fieldsOption, type FootageFlags } from '../footage-options';
import {
  maskModelFor,
  maskModelOption,
  noModelsOption,
  parseClick,
  type MaskModelFlags,
} from '../mask-options';
import { frameNumber, jsonOption, withExample } from '../options';
import { printResult, withTerminal } from '../terminal';

interface TrackFlags extends MaskModelFlags {
  readonly key?: TrackRequest['keys'];
  readonly cut?: number[];
  readonly fields: FootageFlags['fields'];
  readonly output: string;
  readonly json?: boolean;
}

function collectKey(text: string, earlier: TrackRequest['keys'] = []): TrackRequest['keys'] {
  const [, frame, file] = /^(\d+)=(.+)$/s.exec(text) ?? [];
  if (!file) throw new InvalidArgumentError('Give a frame and a mask, as in 0=first.png.');
  return [...earlier, { frame: Number(frame), file }];
}

function parseFrameClick(text: string, isObject: boolean): FrameClick {
  const [, frame, pixel] = /^(\d+)=(.+)$/s.exec(text) ?? [];
  if (!pixel) throw new InvalidArgumentError('Give a frame and a pixel, as in 0=320,180.');
  return { ...parseClick(pixel, isObject), frame: Number(frame) };
}

export function addTrack(program: Command): void {
  // Two options add to one list, as their order matters.
  const clicks: FrameClick[] = [];
  const command = withExample(
    program.command('track'),
    'track clip.mp4 --key 0=first.png --click 48=320,180 -o actor/',
  )
    .description('carry masks from keyframes to every frame')
    .argument('<input>', 'a video or a folder of frames')
    .option(
      '--key <frame=mask>',
      'a frame, counted from 0, and its mask; repeat it for each keyframe',
      collectKey,
    )
    .option(
      '--click <frame=x,y>',
      "a pixel of the subject, which makes or corrects that frame's key",
      (text) => clicks.push(parseFrameClick(text, true)),
    )
    .option('--avoid <frame=x,y>', 'a pixel that is not of the subject', (text) =>
      clicks.push(parseFrameClick(text, false)),
    )
    .requiredOption('-o, --output <dir/>', 'the folder for the masks, as 0 and 255')
    .option(
      '--cut <frame>',
      "a shot's first frame; repeat it for each. Without it a video's cuts are found, and --cut 0 means none",
      (text, earlier: number[] = []) => [...earlier, frameNumber(text)],
    )
    .addOption(fieldsOption())
    .addOption(maskModelOption())
    .addOption(noModelsOption())
    .addOption(jsonOption());
  command.action(async (input: string, flags: TrackFlags) => {
    const { key: keys = [], cut: cuts, output, json } = flags;
    if (keys.length + clicks.length === 0)
      command.error('error: give a keyframe, with --key <frame=mask> or --click');
    const { trackFile } = await import('../../pipeline/files/track-file');
    const model = await maskModelFor(flags);
    const report = await withTerminal((context) =>
      trackFile({ input, reading: { fields: flags.fields }, keys, clicks, cuts, model, output }, context),
    );
    const weakest = report.confidence.reduce(
      (least, value, frame, all) => (value < all[least] ? frame : least),
      0,
    );
    const advice =
      report.needsKey === undefined ? '' : ` Another key would help most on frame ${report.needsKey}.`;
    printResult(
      json,
      { output, ...report, weakest },
      `Wrote ${output}: ${report.frames} masks. The least certain is frame ${weakest}.${advice}`,
    );
  });
}
