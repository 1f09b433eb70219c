import { messageOf } from '../errors';
import { parseJson } from '../json';
import { MAX_JSON_BYTES } from '../limits';
import { withinLimit } from './requests';
import type { ServerContext } from './server-context';

// Next bundles its routes apart from the server that hosts them. They meet on a global, so that there
// is one context, and the native modules stay out of Next's bundle.
const host = globalThis as { relievoContext?: ServerContext };

export function provideContext(context: ServerContext): void {
  host.relievoContext = context;
}

function context(): ServerContext {
  if (!host.relievoContext)
    throw new Error('The pages need their own server. Start them with `relievo serve`.');
  return host.relievoContext;
}

/** By name, as each bundle has its own copy of the classes. */
const STATUS_BY_ERROR: Readonly<Record<string, number | undefined>> = {
  NotFoundError: 404,
  TooLargeError: 413,
  InputError: 400,
  DamagedError: 400,
  NewerVersionError: 400,
  DatabaseBusyError: 503,
};

type Handler = (request: Request, context: { params: Promise<{ id?: string }> }) => Promise<Response>;

interface Call {
  readonly id: string;
  readonly request: Request;
  /** A parameter that is not there is empty. */
  readonly query: (name: string) => string;
}

/** A route that answers with what `handle` returns, as JSON unless it is a response, or with `{ error }`. */
export function route(handle: (context: ServerContext, call: Call) => unknown): Handler {
  return async (request, { params }) => {
    try {
      const query = (name: string): string => new URL(request.url).searchParams.get(name) ?? '';
      const result = await handle(context(), { id: (await params)?.id ?? '', request, query });
      return result instanceof Response
        ? result
        : Response.json(result ?? {}, { headers: { 'Cache-Control': 'no-store' } });
    } catch (error) {
      const status = STATUS_BY_ERROR[(error as Error).name] ?? 500;
      if (status === 500 && !request.signal.aborted) console.error(error);
      return Response.json({ error: messageOf(error) }, { status });
    }
  };
}

export async function jsonOf({ headers, body }: Request): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of withinLimit(
    body ?? [],
    Number(headers.get('Content-Length')),
    MAX_JSON_BYTES,
    'The request',
  ))
    chunks.push(chunk);
  return parseJson(Buffer.concat(chunks), 'The request');
}
