// Neither a model's name nor its graph says which end of its output is near. A picture whose depth is known does.
import { renderDemoPicture, renderTrueDepth } from '../../demo/render';
import { samplePlane, type Plane } from '../../image/plane';
import { spearman } from '../../quality/ranks';
import type { ModelSession } from '../session';
import { openDepthNetwork } from './network';
import type { DepthSettings } from './settings';

const DEMO_FRAME = 30;
const COLUMNS = 64;
const ROWS = 36;
/** A bare ramp from top to bottom reaches 0.84, so any real model is far above this. */
const LEAST_CORRELATION = 0.5;

export interface SelfCheck {
  /** Spearman's, between the model's own output and the true nearness. It is 0 for a flat output. */
  readonly correlation: number;
  /** What the model gives. Undefined if its output has little to do with depth. */
  readonly output?: DepthSettings['output'];
}

function samplesOf(plane: Plane): number[] {
  return Array.from({ length: COLUMNS * ROWS }, (_, at) =>
    samplePlane(
      plane,
      (((at % COLUMNS) + 0.5) * plane.width) / COLUMNS - 0.5,
      ((Math.floor(at / COLUMNS) + 0.5) * plane.height) / ROWS - 0.5,
    ),
  );
}

export async function checkOnDemo(model: ModelSession, settings: DepthSettings): Promise<SelfCheck> {
  const network = openDepthNetwork(model, { ...settings, output: 'disparity' });
  const found = samplesOf(await network.disparityOf(renderDemoPicture(DEMO_FRAME)));
  const correlation = spearman(found, samplesOf(renderTrueDepth(DEMO_FRAME))) || 0;
  if (Math.abs(correlation) < LEAST_CORRELATION) return { correlation };
  if (correlation > 0) return { correlation, output: 'disparity' };
  return { correlation, output: found.every((value) => value > 0) ? 'distance' : 'negated' };
}

export function describeFailure(name: string, { correlation }: SelfCheck): string {
  return `${name} fails the check on the demo shot: its depth has a rank correlation of ${correlation.toFixed(2)} with the true one.`;
}

/** Settings as the user gave them. Without `output`, the check decides it, and `assumed` serves if the check cannot. */
export interface GivenSettings extends Omit<DepthSettings, 'output'> {
  readonly output?: DepthSettings['output'];
  readonly assumed: DepthSettings['output'];
}

/** A model that fails is still run, as it may be meant for pictures of another kind. */
export async function checkedSettings(
  model: ModelSession,
  { assumed, ...given }: GivenSettings,
  onNotice?: (message: string) => void,
): Promise<DepthSettings> {
  const check = await checkOnDemo(model, { ...given, output: assumed });
  const output = given.output ?? check.output ?? assumed;
  if (!check.output)
    onNotice?.(
      `${describeFailure(model.name, check)} It may be broken, or need other input values. Its output is read as ${output}.`,
    );
  else if ((check.output === 'disparity') !== (output === 'disparity'))
    onNotice?.(
      `${model.name} is read as ${output}, as was asked, but on the demo shot it gives ${check.output}. Near and far will be swapped.`,
    );
  return { ...given, output };
}
