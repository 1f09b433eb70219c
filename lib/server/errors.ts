import { InputError } from '../errors';

export class NotFoundError extends InputError {
  override name = 'NotFoundError';
}
