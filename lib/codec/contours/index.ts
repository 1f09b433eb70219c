import { InputError, NewerVersionError } from '../../errors';
import { chainCode } from './chain-code';
import type { ContourMethod } from './method';

/** The best comes first, and is what `auto` means. */
const contourMethods: readonly ContourMethod[] = [chainCode('context', 2, 6), chainCode('adaptive', 1, 0)];

export const contourMethodNames: readonly string[] = ['auto', ...contourMethods.map(({ name }) => name)];

export function contourMethodNamed(name: string): ContourMethod {
  const method =
    name === 'auto' ? contourMethods[0] : contourMethods.find((candidate) => candidate.name === name);
  if (!method)
    throw new InputError(
      `There is no contour method "${name}". Choose from ${contourMethodNames.join(', ')}.`,
    );
  return method;
}

export function contourMethodWithId(id: number, what: string): ContourMethod {
  const method = contourMethods.find((candidate) => candidate.id === id);
  if (!method) throw new NewerVersionError(what, `contour method ${id}`);
  return method;
}
