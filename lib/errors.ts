/** Something the user can put right. The message names the thing, what was found and the way out. */
export class InputError extends Error {
  override name = 'InputError';
}

/** Data of a format we know that does not hold together. */
export class DamagedError extends InputError {
  override name = 'DamagedError';
}

/** Valid data that only a later version can read. */
export class NewerVersionError extends InputError {
  override name = 'NewerVersionError';

  constructor(what: string, found: string) {
    super(`${what} comes from a newer Relievo (${found}). Update Relievo to open it.`);
  }
}

/** Work has stopped through no fault of its input, and can go on later. */
export class Interruption extends Error {
  override name = 'Interruption';
}

export const DISK_FULL = 'The disk is full. Make some room on it.';

export function messageOf(error: unknown): string {
  if ((error as { code?: unknown } | undefined)?.code === 'ENOSPC') return DISK_FULL;
  return error instanceof Error ? error.message : String(error);
}
