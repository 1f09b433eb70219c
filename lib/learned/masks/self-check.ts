import { renderDemoMask, renderDemoPicture } from '../../demo/render';
import { subjects } from '../../demo/subjects';
import { maskArea, maskBounds, maskOverlap } from '../../image/mask';
import { Clicker } from '../../segment/model/clicks';
import { FootageMaskModel } from './footage-model';
import type { MaskNetwork } from './network';

const DEMO_FRAME = 30;
export const LEAST_DEMO_IOU = 0.8;

/** The IoU of a model's answer to a box around the demo shot's largest subject. */
export async function maskCheckOnDemo(network: MaskNetwork): Promise<number> {
  const picture = renderDemoPicture(DEMO_FRAME);
  const [truth] = subjects
    .map((subject) => renderDemoMask(subject, DEMO_FRAME))
    .sort((a, b) => maskArea(b) - maskArea(a));
  const clicker = new Clicker(
    FootageMaskModel.of(network, () => picture),
    DEMO_FRAME,
    picture,
  );
  const { mask } = await clicker.start({ clicks: [], box: maskBounds(truth) });
  return maskOverlap(mask, truth);
}
