import { existsSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import next from 'next';
import { InputError } from '../errors';
import { packageRoot } from '../media/node/package-root';
import type { DataFolder } from './data-folder';
import { provideStudio } from './routes';
import { Studio } from './studio';

export interface RunningServer {
  readonly url: string;
  close(): Promise<void>;
}

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);
}

/** A page from another site can make a browser call this server, by address or under a name rebound to it. */
function isOwnRequest({ headers: { host = '', origin } }: IncomingMessage, boundHost: string): boolean {
  if (isLoopback(boundHost) && !isLoopback(host.replace(/:\d+$/, ''))) return false;
  return origin === undefined || origin.replace(/^https?:\/\//, '') === host;
}

export async function startServer(options: {
  port: number;
  host: string;
  folder: DataFolder;
  isDev: boolean;
}): Promise<RunningServer> {
  const { port, host, folder, isDev } = options;
  const dir = packageRoot();
  if (!isDev && !existsSync(join(dir, '.next', 'BUILD_ID')))
    throw new InputError('The editor has not been built. Run `npm run build` first.');
  process.env.NEXT_TELEMETRY_DISABLED = '1';

  const studio = await Studio.open(folder);
  await studio.imports.discardAbandoned();
  provideStudio(studio);
  const app = next({ dev: isDev, dir, webpack: true, quiet: !isDev });
  await app.prepare();
  const handle = app.getRequestHandler();
  // An upload of a long film may take any time.
  const server = createServer({ requestTimeout: 0, keepAliveTimeout: 120_000 }, (request, response) => {
    if (isOwnRequest(request, host)) void handle(request, response);
    else response.writeHead(403, { 'Content-Type': 'text/plain' }).end('Relievo answers only its own pages.');
  });
  const close = async (): Promise<void> => {
    server.close();
    server.closeAllConnections();
    await studio.close();
    await app.close();
  };
  try {
    await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, host, resolve));
  } catch (error) {
    await close();
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw new InputError(`Port ${port} is in use. Stop what is using it, or choose another with --port.`);
  }
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    close,
  };
}
