import { Redis } from 'ioredis';
import { InputError, Interruption, messageOf } from '../../errors';

export const QUEUE_NAME = 'relievo-segments';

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
