import type { z } from 'zod';
import { InputError } from '../errors';
import { TooLargeError } from './errors';

export function parseRequest<Parsed>(schema: z.ZodType<Parsed>, body: unknown): Parsed {
  const parsed = schema.safeParse(body);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`The request is not valid at ${path.join('.') || 'its top level'}: ${message}.`);
}

/** A body that says it is too long is refused before any of it is read, and one that does not say, once it is. */
export async function* withinLimit(
  body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  declared: number,
  most: number,
  what: string,
): AsyncGenerator<Uint8Array, void> {
  const refusal = (): Error =>
    new TooLargeError(`${what} is too large: there is room for ${Math.floor(most / 1e6)} MB.`);
  if (declared > most) throw refusal();
  let length = 0;
  for await (const chunk of body) {
    if ((length += chunk.length) > most) throw refusal();
    yield chunk;
  }
}
