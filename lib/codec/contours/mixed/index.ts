import type { ContourMethod, Outlines } from '../method';
import { outlineSetCoder } from '../outline-set';
import { Aligner } from './aligner';
import { REFERENCES } from './contexts';
import { Reference } from './reference';
import { TurnModel } from './turn-model';

/** Turns along the cracks, predicted by mixing the outline's own past with the same region in the frames before. */
export const mixed: ContourMethod = {
  name: 'auto',
  id: 6,
  start(coder, size) {
    const model = new TurnModel(coder);
    const codeSet = outlineSetCoder(coder, size);
    return function* (count, given) {
      let references: Reference[] = [];
      for (let frame = 0, outlines: Outlines = []; frame < count; frame++) {
        const aligners = references.map((reference) => new Aligner(reference));
        outlines = codeSet(
          (walk, outline) => model.codeWalk(walk, aligners, outline?.steps),
          outlines,
          given?.[frame],
        );
        yield outlines;
        references = [new Reference(outlines), ...references].slice(0, REFERENCES);
      }
    };
  },
};
