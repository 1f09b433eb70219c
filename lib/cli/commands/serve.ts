import { Option, type Command } from 'commander';
import { dataOption, redisOption, withExample } from '../options';
import { numberBetween } from '../typed-options';
import { untilStopped } from '../terminal';

interface ServeFlags {
  readonly port: number;
  readonly host: string;
  readonly token?: string;
  readonly redis?: string;
  readonly data?: string;
  readonly dev?: boolean;
}

export function addServe(program: Command): void {
  withExample(program.command('serve'), 'serve --port 4000 --data ~/relievo')
    .description('serve the editor and the player (the default command)')
    .option(
      '--port <n>',
      'the port to listen on; 0 picks a free one',
      numberBetween(0, 65535, { isWhole: true }),
      3000,
    )
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .addOption(dataOption())
    .addOption(
      new Option('--token <secret>', 'what visitors must show; one is made for any --host but loopback').env(
        'RELIEVO_TOKEN',
      ),
    )
    .addOption(redisOption())
    .option('--dev', 'rebuild pages as their source changes')
    .action(async ({ data, dev, ...flags }: ServeFlags) => {
      const { DataFolder } = await import('../../server/data-folder');
      const { startServer } = await import('../../server/http-server');
      const folder = new DataFolder(data);
      const server = await startServer({ ...flags, folder, isDev: dev === true });
      process.stdout.write(`Relievo is at ${server.url}\nProjects are kept in ${folder.root}\n`);
      await untilStopped();
      await server.close();
      // Next leaves timers running.
      process.exit();
    });
}
