import type { Command } from 'commander';
import { dataOption, numberBetween, withExample } from '../options';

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
    .option('--dev', 'rebuild pages as their source changes')
    .action(
      async ({ port, host, data, dev }: { port: number; host: string; data?: string; dev?: boolean }) => {
        const { DataFolder } = await import('../../server/data-folder');
        const { isLoopback, startServer } = await import('../../server/http-server');
        const folder = new DataFolder(data);
        const server = await startServer({ port, host, folder, isDev: dev === true });
        if (!isLoopback(host))
          process.stderr.write(`warning: Anyone who can reach ${host} can read and change your projects.\n`);
        process.stdout.write(`Relievo is at ${server.url}\nProjects are kept in ${folder.root}\n`);
        await new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
        await server.close();
        // Next leaves timers running.
        process.exit();
      },
    );
}
