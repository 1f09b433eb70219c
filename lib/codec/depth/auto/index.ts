import { RangeDecoder, RangeEncoder } from '../../entropy/range-coder';
import { selectEdges } from '../cracks/edge-selection';
import { createDepthMap, meanSquaredError, peakOf } from '../map';
import { rememberingLast, type DepthMethod } from '../method';
import { drawSurface } from './surface';
import { SurfaceFinder } from './surface-finder';
import { LEAST_FINEST, SurfaceSyntax } from './surface-syntax';

/** About what λ is, for each unit of mean squared error. */
const LAMBDA_TO_ERROR = 150;
/** A fit takes some 300 bytes for each of its finest cells. */
const MOST_CELLS = 1 << 20;

/** Exact edges, with smooth surfaces between them. */
export const edgesAndSurfaces: DepthMethod = {
  name: 'auto',
  id: 5,
  finest: 0.002,

  prepare(maps, format) {
    const scratch = createDepthMap(format);
    const edgesAt = rememberingLast((structure) =>
      maps.map((map) => selectEdges(map, LAMBDA_TO_ERROR * structure)),
    );
    let leastFinest = LEAST_FINEST;
    while (scratch.data.length >> (2 * leastFinest) > MOST_CELLS) leastFinest++;
    return ({ structure, detail }) => {
      const encoder = new RangeEncoder();
      const finder = new SurfaceFinder(LAMBDA_TO_ERROR * detail, leastFinest);
      const syntax = new SurfaceSyntax(encoder, format);
      const errors = maps.map((map, frame) =>
        meanSquaredError(
          map,
          drawSurface(syntax.code({}, finder.next(map, edgesAt(structure)[frame])), scratch, peakOf(format)),
        ),
      );
      return { bytes: encoder.finish(), errors };
    };
  },

  *decode(bytes, count, format) {
    const syntax = new SurfaceSyntax(new RangeDecoder(bytes), format);
    for (let frame = 0; frame < count; frame++)
      yield drawSurface(syntax.code({}), createDepthMap(format), peakOf(format));
  },
};
