import { parse } from 'node:path';
import { Option, type Command } from 'commander';
import { viewingLayouts } from '../../stereo/layouts';
import { jsonOption, withExample } from '../options';
import { printResult, withTerminal } from '../terminal';

interface PublishFlags {
  readonly output: string;
  readonly title?: string;
  readonly layout?: string;
  readonly json?: boolean;
}

export function addPublish(program: Command): void {
  withExample(program.command('publish'), 'publish clip.cue.mp4 --title "The beach" -o site/')
    .description('make a folder for any static web host, whose page plays a cue stream in 3D')
    .argument('<stream>', 'a cue stream')
    .requiredOption('-o, --output <folder>', 'where index.html, the player and the stream go')
    .option('--title <text>', "the page's title (default: the stream's name)")
    .addOption(
      new Option('--layout <name>', 'what it opens in (default: anaglyph)').choices(
        viewingLayouts.map(({ id }) => id),
      ),
    )
    .addOption(jsonOption())
    .action(async (stream: string, { output, title, layout, json }: PublishFlags) => {
      const { publish } = await import('../../pipeline/files/publish');
      const publication = { title: title?.trim() || parse(stream).name.replace(/\.cue$/i, ''), layout };
      const files = await withTerminal(
        (context) => publish(stream, output, publication, context),
        'Stopped.',
      );
      printResult(
        json,
        { output, files },
        `Wrote ${output}. Put all of it on a web host that has HTTPS.\nTo try it here, run \`python3 -m http.server\` in it, and open http://localhost:8000.`,
      );
    });
}
