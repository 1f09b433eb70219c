import type { DepthModel } from '../model';
import { initialValues, type Values } from '../params';
import type { Depth } from '../scene';
import { automatic } from './automatic';
import { pixels } from './pixels';
import { planar } from './planar';
import { stage } from './stage';

export const depthModels = [planar, stage, automatic, pixels] as readonly unknown[] as readonly DepthModel[];

export function modelOf(id: string): DepthModel {
  const model = depthModels.find((candidate) => candidate.id === id);
  if (!model) throw new Error(`There is no depth model "${id}".`);
  return model;
}

/** A model at its initial values, but for those given. */
export function createDepth(id: string, values: Values = {}): Depth {
  return { model: id, values: { ...initialValues(modelOf(id).params), ...values } };
}
