import type { Command } from 'commander';
import { redisOption, withExample } from '../options';
import { untilStopped } from '../terminal';

export function addWorker(program: Command): void {
  withExample(program.command('worker'), 'worker --redis redis://127.0.0.1:6379')
    .description('make the segments of exports that were started with --redis')
    .addOption(redisOption('the Redis server that holds the queue').makeOptionMandatory())
    .action(async ({ redis }: { redis: string }) => {
      const { startWorker } = await import('../../pipeline/export/farm-worker');
      const log = (line: string): void => void process.stdout.write(`${line}\n`);
      const worker = await startWorker(redis, log);
      log('Waiting for segments.');
      await untilStopped();
      log('Finishing the segments in hand. Press Ctrl+C again to leave them to another worker.');
      await worker.close();
    });
}
