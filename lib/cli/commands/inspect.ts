import { Option, type Command } from 'commander';
import { describeSize } from '../../image/geometry';
import type { ComfortReport } from '../../pipeline/files/comfort';
import type { Inspection } from '../../pipeline/files/inspect';
import { screenIds } from '../../stereo/comfort/screens';
import { plural } from '../../words';
import { jsonOption, withExample } from '../options';
import { printResult, withTerminal } from '../terminal';

function describe(report: Inspection, comfort?: ComfortReport): string {
  const { bytes, frames, stereo } = report;
  const share = (count: number): string =>
    `${count.toLocaleString('en').padStart(13)} bytes ${((100 * count) / bytes.total).toFixed(1).padStart(5)}%`;
  const rows: [string, string | number | undefined][] = [
    ['Kind', report.kind === 'video' ? 'video with no depth cues' : report.kind],
    ['Size', describeSize(report) + (report.bits ? `, ${report.bits} bits` : '')],
    [
      'Frames',
      report.framesPerSecond
        ? `${frames} at ${Number(report.framesPerSecond.toFixed(3))} a second, in ${report.gops} GOPs`
        : frames,
    ],
    ['Sound tracks', report.soundTracks],
    ['Cues', report.cueVersion && `version ${report.cueVersion}`],
    [report.kind === 'depth' ? 'Depth by' : 'Outlines by', report.methods.join(', ')],
    ['Stereo', stereo && `parallax ${stereo.parallax}%, convergence ${stereo.convergence}`],
    ['Background', report.background.join(', ')],
    ...report.regions.map((region): [string, string] => [
      `Region ${region.label}`,
      `${region.models.join(', ')}, in ${region.frames} frames`,
    ]),
    ['Total', share(bytes.total)],
    ['  picture', bytes.picture && share(bytes.picture)],
    ['  sound', bytes.sound && share(bytes.sound)],
    ['  cues', bytes.cues && `${share(bytes.cues)}, ${Math.round(bytes.cues / frames)} a frame`],
    ['    outlines', bytes.outlines && share(bytes.outlines)],
    ['    depth', bytes.depth && share(bytes.depth)],
    ['  container', bytes.container && share(bytes.container)],
    ...report.warnings.map((warning): [string, string] => ['Warning', warning]),
    [
      'Comfort',
      comfort &&
        `${comfort.inFront}% in front, ${comfort.behind}% behind; ${plural(comfort.warnings.length, 'warning')} for --screen ${comfort.screen}`,
    ],
    ...(comfort?.warnings ?? []).map(({ kind, first, last, message }): [string, string] => [
      `  ${kind}`,
      `Frames ${first} to ${last}. ${message}`,
    ]),
  ];
  return rows.flatMap(([name, value]) => (value ? name.padEnd(14) + value : [])).join('\n');
}

export function addInspect(program: Command): void {
  withExample(program.command('inspect'), 'inspect clip.cue.mp4 --json')
    .description('say what a file holds, where its bytes went, and whether a cue stream is comfortable')
    .argument('<file>', 'a video, a picture, a folder of frames, or an .rlc or .rld file')
    .addOption(new Option('--screen <name>', 'what to judge comfort for').choices(screenIds).default('tv'))
    .option('--no-comfort', 'skip comfort, which decodes every frame')
    .addOption(jsonOption())
    .action(async (file: string, flags: { json?: boolean; screen: string; comfort: boolean }) => {
      const { inspect } = await import('../../pipeline/files/inspect');
      const report = await inspect(file);
      let comfort: ComfortReport | undefined;
      if (report.kind === 'cue stream' && flags.comfort && report.stereo) {
        const { reportComfort } = await import('../../pipeline/files/comfort');
        const source = await (await import('../../pipeline/sources/stream-source')).openStreamSource(file);
        await withTerminal(async (context) => {
          comfort = await reportComfort(source, flags.screen, context).finally(() => source.close?.());
        });
      }
      printResult(flags.json, { ...report, comfort }, describe(report, comfort));
    });
}
