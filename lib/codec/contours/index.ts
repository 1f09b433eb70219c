import { InputError, NewerVersionError } from '../../errors';
import { adaptive, context } from './chain/differential';
import { direction, regression } from './chain/direction';
import { elastic } from './elastic';
import { fast } from './fast';
import type { ContourMethod } from './method';
import { mixed, mixedWithEdges, shape } from './mixed';
import { points } from './points';

class MethodList {
  readonly names: readonly string[];

  constructor(private readonly methods: readonly ContourMethod[]) {
    this.names = methods.map(({ name }) => name);
  }

  named(name: string): ContourMethod {
    const method = this.methods.find((candidate) => candidate.name === name);
    if (!method)
      throw new InputError(`There is no contour method "${name}". Choose from ${this.names.join(', ')}.`);
    return method;
  }

  /** `what` names the data that the id was found in. */
  withId(id: number, what: string): ContourMethod {
    const method = this.methods.find((candidate) => candidate.id === id);
    if (!method) throw new NewerVersionError(what, `contour method ${id}`);
    return method;
  }
}

const published = [elastic, direction, regression, context, adaptive];

/** For masks on their own, and for masks that come with a picture. */
export const maskMethods = new MethodList([mixed, fast, ...published]);
export const cueMethods = new MethodList([mixedWithEdges, fast, shape, points, ...published]);
