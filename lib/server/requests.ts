import type { z } from 'zod';
import { InputError } from '../errors';

export function parseRequest<Parsed>(schema: z.ZodType<Parsed>, body: unknown): Parsed {
  const parsed = schema.safeParse(body);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`The request is not valid at ${path.join('.') || 'its top level'}: ${message}.`);
}
