import { noPicture, type ContourMethod, type Outlines } from '../method';
import { outlineSetCoder } from '../outline-set';
import { Aligner } from './aligner';
import { REFERENCES } from './contexts';
import { PictureEdges } from './picture-edges';
import { Reference } from './reference';
import { TurnModel } from './turn-model';

/** Turns along the cracks, predicted by mixing the outline's own past with the same region in the frames before. */
function mixing(name: string, id: number, readsPicture: boolean): ContourMethod {
  return {
    name,
    id,
    readsPicture,
    start(coder, size, lumaNow = noPicture) {
      const model = new TurnModel(coder, readsPicture);
      const codeSet = outlineSetCoder(coder, size);
      return function* (count, given) {
        let references: Reference[] = [];
        for (let frame = 0, outlines: Outlines = []; frame < count; frame++) {
          const aligners = references.map((reference) => new Aligner(reference));
          outlines = codeSet(
            (walk, outline) =>
              model.codeWalk(
                walk,
                aligners,
                readsPicture ? new PictureEdges(lumaNow()) : undefined,
                outline?.steps,
              ),
            outlines,
            given?.[frame],
          );
          yield outlines;
          references = [new Reference(outlines), ...references].slice(0, REFERENCES);
        }
      };
    },
  };
}

export const mixed = mixing('auto', 6, false);
/** In a cue stream, `auto` mixes in the decoded picture's edges too, and `shape` does without. */
export const mixedWithEdges = mixing('auto', 7, true);
export const shape = mixing('shape', 6, false);
