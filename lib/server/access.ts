import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { InputError } from '../errors';

const LEAST_TOKEN_LENGTH = 16;
const YEAR_SECONDS = 365 * 24 * 60 * 60;

function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);
}

/** The token that a server on `host` asks for. Only loopback may go without. */
export function tokenFor(host: string, given?: string): string | undefined {
  if (given !== undefined && given.length < LEAST_TOKEN_LENGTH)
    throw new InputError(
      `That token could be guessed. Give one of ${LEAST_TOKEN_LENGTH} characters or more.`,
    );
  return given ?? (isLoopback(host) ? undefined : randomBytes(24).toString('base64url'));
}

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Whether a request may go on to the pages. If not, it has been answered. */
export function admit(
  { headers, url = '/', socket }: IncomingMessage,
  response: ServerResponse,
  token?: string,
): boolean {
  function answer(status: number, text: string, more = {}): false {
    response
      .writeHead(status, {
        'Content-Type': 'text/plain',
        'Cache-Control': 'no-store',
        Connection: 'close',
        ...more,
      })
      .end(text);
    return false;
  }
  // A page from another site can make a browser call this server, by address or under a name rebound to it.
  const { host = '', origin, cookie = '', authorization = '' } = headers;
  const isOwnName = token !== undefined || isLoopback(host.replace(/:\d+$/, ''));
  if (!isOwnName || (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host))
    return answer(403, 'Relievo answers only its own pages.');
  if (token === undefined) return true;

  const isRight = (shown?: string | null, wanted = token): boolean =>
    timingSafeEqual(digestOf(shown ?? ''), digestOf(wanted));
  // Browsers share cookies between the ports of a host.
  const name = `relievo-${socket.localPort}`;
  const pass = digestOf(token).toString('hex');
  const address = URL.parse(url, 'http://localhost');
  if (address && isRight(address.searchParams.get('token'))) {
    address.searchParams.delete('token');
    return answer(303, '', {
      Location: address.pathname.replace(/^\/+/, '/') + address.search,
      'Set-Cookie': `${name}=${pass}; Path=/; Max-Age=${YEAR_SECONDS}; HttpOnly; SameSite=Lax`,
    });
  }
  if (
    isRight(new RegExp(`(?:^|; )${name}=(\\w+)`).exec(cookie)?.[1], pass) ||
    isRight(/^Bearer (.*)/i.exec(authorization)?.[1])
  )
    return true;
  return answer(401, 'Relievo needs its access token. Open the link that it printed when it started.', {
    'WWW-Authenticate': 'Bearer',
  });
}
