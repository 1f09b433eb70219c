import { InputError } from '../errors';

export class NotFoundError extends InputError {
  override name = 'NotFoundError';
}

export class TooLargeError extends InputError {
  override name = 'TooLargeError';
}
