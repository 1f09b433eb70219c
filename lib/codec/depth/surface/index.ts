import { ByteReader, concatBytes, section } from '../../bytes';
import { codeBits } from '../../entropy/models';
import { RangeDecoder, RangeEncoder, type BitCoder } from '../../entropy/range-coder';
import { meanSquaredError, peakOf, roundedMap, type DepthFormat, type DepthMap } from '../map';
import { rememberingLast, type DepthMethod } from '../method';
import { codeMeans, segmenter } from '../objects';
import { exactOutlines } from '../objects/outlines';
import { objectsOf, type Segmentation } from '../objects/segmentation';
import { meansOf } from '../regions';
import { codeRuns } from './lz78';
import { SampleGrid, predictSurface } from './prediction';
import { addResidual, encodeResidual, type GreyCodec } from './residual';

const SPACINGS = [16, 32];
/** The finer grid pays below this mean squared error, in 8-bit levels. */
const FINE_GRID_ERROR = 0.1;

/** Codes each frame's means and grid samples, the samples against the frame before, and returns the surfaces that they predict. */
function codeSurfaces(
  coder: BitCoder,
  segmentations: readonly Segmentation[],
  format: DepthFormat,
  given?: { maps: readonly DepthMap[]; isCoarse: boolean },
): DepthMap[] {
  const grid = new SampleGrid(format, SPACINGS[codeBits(coder, 1, Number(given?.isCoarse))]);
  let samples = new Int32Array(grid.pixels.length);
  return segmentations.map((segmentation, frame) => {
    const map = given?.maps[frame];
    const objects = objectsOf(segmentation, format);
    const means = codeMeans(coder, objects.count, format, map && meansOf(objects, map));
    const wanted =
      map &&
      grid.pixels.map((pixel, sample) => map.data[pixel] - means[objects.labels[pixel]] - samples[sample]);
    const changes = codeRuns(coder, samples.length, wanted);
    samples = samples.map((level, sample) => level + changes[sample]);
    return roundedMap(predictSurface(grid, objects, means, samples), format);
  });
}

/** Outlines, a surface through a coarse grid, and a video of what that misses (Calemme and others, 2016). */
export function surfaceMethod(hevc: GreyCodec): DepthMethod {
  return {
    name: 'surface',
    id: 4,
    finest: 0,

    prepare(maps, format) {
      const segmentAt = segmenter(maps, exactOutlines);
      const predictAt = rememberingLast((structure) => {
        const { bytes, segmentations } = segmentAt(structure);
        const encoder = new RangeEncoder();
        const isCoarse = structure > (FINE_GRID_ERROR * peakOf(format) * peakOf(format)) / (255 * 255);
        const predictions = codeSurfaces(encoder, segmentations, format, { maps, isCoarse });
        return { head: concatBytes([bytes, section(encoder.finish())]), predictions };
      });
      return async ({ structure, detail }) => {
        const { head, predictions } = predictAt(structure);
        const residual = await encodeResidual(hevc, maps, predictions, format, detail);
        const decoded = await addResidual(hevc, residual, predictions, format);
        return {
          bytes: concatBytes([head, residual]),
          errors: maps.map((map, frame) => meanSquaredError(map, decoded[frame])),
        };
      };
    },

    async *decode(bytes, count, format) {
      const reader = new ByteReader(bytes);
      const segmentations = exactOutlines(new RangeDecoder(reader.section()), format, count);
      const predictions = codeSurfaces(new RangeDecoder(reader.section()), segmentations, format);
      yield* await addResidual(hevc, reader.rest(), predictions, format);
    },
  };
}
