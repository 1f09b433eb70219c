import type { DepthModel } from '../model';
import { initialValues, type Values } from '../params';
import { roundingParam } from '../rounding';
import type { Depth } from '../scene';
import { automatic } from './automatic';
import { body } from './body';
import { face } from './face';
import { pixels } from './pixels';
import { planar } from './planar';
import { relief } from './relief';
import { stage } from './stage';

const bare = [
  planar,
  stage,
  face,
  body,
  automatic,
  pixels,
  relief,
] as readonly unknown[] as readonly DepthModel[];

/** Each has rounding after its own values. The background has no outline to round. */
export const depthModels = bare.map((model): DepthModel => ({
  ...model,
  params: { ...model.params, rounding: roundingParam },
  idleParams: (values, isBackground) => [
    ...(model.idleParams?.(values, isBackground) ?? []),
    ...(isBackground ? ['rounding'] : []),
  ],
}));

export function modelOf(id: string): DepthModel {
  const model = depthModels.find((candidate) => candidate.id === id);
  if (!model) throw new Error(`There is no depth model "${id}".`);
  return model;
}

/** A model at its initial values, but for those given. */
export function createDepth(id: string, values: Values = {}): Depth {
  return { model: id, values: { ...initialValues(modelOf(id).params), ...values } };
}
