import { InterPredictor } from './inter';
import { IntraPredictor } from './intra';
import type { Block, Setting } from './picture';
import { Transform } from './transform';
import { samplesAt, type Samples, type Workspace } from './workspace';

/** Turns blocks into samples. */
export class Reconstructor {
  readonly inter: InterPredictor;
  readonly intra: IntraPredictor;
  readonly transform: Transform;
  /** Room for a prediction. */
  readonly trial: Samples;
  /** Room for a prediction with its residual. */
  readonly coded: Samples;

  constructor(readonly workspace: Workspace) {
    this.inter = new InterPredictor(workspace);
    this.intra = new IntraPredictor(workspace);
    this.transform = new Transform(workspace);
    this.trial = workspace.allocateBlock();
    this.coded = workspace.allocateBlock();
  }

  /** It lasts until the next. */
  predict(setting: Setting, { box, motion, direction }: Block): Samples {
    if (motion) return this.inter.predict(setting, box, motion, this.trial);
    this.intra.surround(setting.picture, box);
    return this.intra.predict(direction, this.trial);
  }

  /** Puts the block and its samples in the picture. */
  place(setting: Setting, block: Block): void {
    const { picture, quantizer } = setting;
    const { box, levels } = block;
    const prediction = this.predict(setting, block);
    const target = samplesAt(picture.samples, box.left, box.top);
    if (levels) this.transform.reconstruct(box, levels, quantizer, prediction, target);
    else this.workspace.copy(prediction, target, box);
    picture.cover(box, block);
  }
}
