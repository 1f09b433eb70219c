import { Command } from 'commander';
import { expect, test } from 'vitest';
import { fpsOption, withOutputOptions } from '@/lib/cli/options';
import { forgiveSpelling } from '@/lib/cli/typed-options';
import { endsInFrames } from '@/lib/pipeline/export/moments';
import { framesToTimecode, laterTimecode } from '@/lib/settings/timecode';

function flagsFrom(line) {
  const command = withOutputOptions(
    new Command().exitOverride().configureOutput({ writeErr: () => undefined }),
  );
  forgiveSpelling(command.addOption(fpsOption()));
  return command.parse(line.split(' '), { from: 'user' }).opts();
}

test.each([
  ['--parallax 2.5%', { parallax: 2.5 }],
  ['--parallax 2,5 --convergence 0,4', { parallax: 2.5, convergence: 0.4 }],
  ['--format SBS --codec H.265', { format: 'sbs', codec: 'hevc' }],
  ['--format HSBS --for Looking_Glass', { format: 'half-sbs', for: 'looking-glass' }],
  ['--fps 24000/1001', { fps: 24000 / 1001 }],
  ['--fps 23,976', { fps: 23.976 }],
])('%s is understood', (line, flags) => expect(flagsFrom(line)).toMatchObject(flags));

test.each([
  '--from 1,000',
  '--from 1.5',
  '--from 1:75',
  '--convergence 1%',
  '--fps 24/0',
  '--parallax 2,5,1',
  '--format sb',
])('%s is refused', (line) => expect(() => flagsFrom(line)).toThrow(/is invalid/));

function footageAt(num, den, timecode) {
  return {
    name: 'clip',
    frameCount: 200_000,
    frameRate: { num, den },
    secondsAt: (frame) => (frame * den) / num,
    companions: { timecode },
  };
}

test.each([
  ['--from 1:23.5 --to 1:24', footageAt(24, 1), [2004, 2015]],
  ['--from 83,5s --to 1:00:00', footageAt(24, 1), [2004, 86399]],
  ['--from 7 --to 00:01:00:05', footageAt(25, 1), [7, 1505]],
  ['--from 01:00:10:05 --to 00:00:02:00', footageAt(25, 1, '01:00:10:00'), [5, 50]],
  ['--from 00:10:00;00 --to 00:10:01:00', footageAt(30000, 1001, '00:00:00;00'), [17982, 18012]],
])('%s names the right frames', async (line, footage, [from, to]) => {
  expect(await endsInFrames(flagsFrom(line), async () => footage)).toEqual({ from, to });
});

test.each([
  ['--from 9:00:00', 'clip ends at 8000.00 s'],
  ['--to 00:00:01:25', 'no timecode of clip, which has 25 frames a second'],
])('%s is outside the footage', (line, message) =>
  expect(endsInFrames(flagsFrom(line), async () => footageAt(25, 1))).rejects.toThrow(message),
);

test('drop-frame timecode skips two numbers in nine minutes of ten', () => {
  const after = (frames) => laterTimecode('00:00:00;00', frames, 29.97);
  expect([1799, 1800, 17981, 17982, 107892].map(after)).toEqual([
    '00:00:59;29',
    '00:01:00;02',
    '00:09:59;29',
    '00:10:00;00',
    '01:00:00;00',
  ]);
  for (let frames = 0; frames < 40_000; frames += 7)
    expect(framesToTimecode(after(frames), 29.97)).toBe(frames);
});
