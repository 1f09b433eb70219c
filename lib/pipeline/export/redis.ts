import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { InputError, Interruption, messageOf } from '../../errors';
import type { ExportOptions } from '../../settings/export-options';
import type { SourceRecipe } from '../sources/source-recipe';
import type { Segment } from './segments';

export const QUEUE_NAME = 'relievo-segments';
/** In an export's work folder. It holds the `ExportJob`, which can be far too large to send with each task. */
export const JOB_FILE = 'job.json';

/** False once an export has been cancelled, or finished by others. */
export function isStillWanted(folder: string): boolean {
  return existsSync(join(folder, JOB_FILE));
}

/** All that another process needs to take part in an export. The recipe's paths are absolute. */
export interface ExportJob {
  readonly version: string;
  readonly recipe: SourceRecipe;
  readonly options: ExportOptions;
  readonly output: string;
}

/** What goes through the queue. */
export interface Task {
  readonly folder: string;
  readonly run: readonly Segment[];
}

/** Fails at once if there is no server, but once connected it waits out any break. Messages leave out the password. */
export async function connectRedis(url: string): Promise<Redis> {
  const { protocol, host } = URL.parse(url) ?? {};
  if (!host || (protocol !== 'redis:' && protocol !== 'rediss:'))
    throw new InputError('That is not a Redis URL. Give one such as redis://127.0.0.1:6379.');
  let hasConnected: boolean = false;
  let failure: unknown = undefined;
  const connection = new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => (hasConnected ? 1000 : null),
  });
  connection.on('error', (error) => (failure = error));
  await connection.connect().catch((error: unknown) => {
    throw new Interruption(
      `Redis at ${host} cannot be used (${messageOf(failure ?? error)}). Check that it is running, and the URL.`,
    );
  });
  hasConnected = true;
  return connection;
}
