import { InputError, Interruption } from '../errors';

export class NotFoundError extends InputError {
  override name = 'NotFoundError';
}

export class TooLargeError extends InputError {
  override name = 'TooLargeError';
}

export class DatabaseBusyError extends Interruption {
  override name = 'DatabaseBusyError';

  constructor(path: string) {
    super(`Another program is keeping ${path} locked, so nothing was changed. Close it, and try again.`);
  }
}
