import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import next from 'next';
import { InputError } from '../errors';
import { packageRoot } from '../media/node/package-root';
import { admit, tokenFor } from './access';
import type { DataFolder } from './data-folder';
import { provideContext } from './routes';
import { lockForServing } from './server-lock';
import { ServerContext } from './server-context';

export interface RunningServer {
  readonly url: string;
  close(): Promise<void>;
}

export async function startServer(options: {
  port: number;
  host: string;
  folder: DataFolder;
  isDev: boolean;
  token?: string;
  redis?: string;
}): Promise<RunningServer> {
  const { port, host, folder, isDev, redis } = options;
  const token = tokenFor(host, options.token);
  const dir = packageRoot();
  if (!isDev && !existsSync(join(dir, '.next', 'BUILD_ID')))
    throw new InputError('The editor has not been built. Run `npm run build` first.');
  process.env.NEXT_TELEMETRY_DISABLED = '1';

  const lock = await lockForServing(folder);
  const context = await ServerContext.open(folder, redis);
  await context.clearUpAfterCrash();
  provideContext(context);
  const app = next({ dev: isDev, dir, webpack: true, quiet: !isDev });
  await app.prepare();
  const handle = app.getRequestHandler();
  // An upload of a long film may take any time.
  const server = createServer({ requestTimeout: 0, keepAliveTimeout: 120_000 }, (request, response) => {
    if (admit(request, response, token)) void handle(request, response);
  });
  const close = async (): Promise<void> => {
    server.close();
    server.closeAllConnections();
    await context.close();
    await app.close();
    await lock.release();
  };
  try {
    await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, host, resolve));
  } catch (error) {
    await close();
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw new InputError(`Port ${port} is in use. Stop what is using it, or choose another with --port.`);
  }
  await context.drafts.resumeAll();
  await context.exportQueue.resumeAll();
  const origin = `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
  await lock.announce(origin);
  return { url: token === undefined ? origin : `${origin}/?${new URLSearchParams({ token })}`, close };
}
