import { InputError, NewerVersionError } from '../../errors';
import { adaptive, context } from './chain/differential';
import { direction, regression } from './chain/direction';
import { elastic } from './elastic';
import type { ContourMethod } from './method';
import { mixed } from './mixed';

const contourMethods: readonly ContourMethod[] = [mixed, elastic, direction, regression, context, adaptive];

export const contourMethodNames: readonly string[] = contourMethods.map(({ name }) => name);

export function contourMethodNamed(name: string): ContourMethod {
  const method = contourMethods.find((candidate) => candidate.name === name);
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
