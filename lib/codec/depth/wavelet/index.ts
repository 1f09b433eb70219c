import { ByteReader, concatBytes, section, varint } from '../../bytes';
import { RangeDecoder, RangeEncoder } from '../../entropy/range-coder';
import { meanSquaredError, roundedMap, type DepthFormat, type DepthMap } from '../map';
import type { DepthMethod } from '../method';
import { codeMeans, segmenter } from '../objects';
import { exactOutlines, predictedOutlines, type OutlineCoding } from '../objects/outlines';
import { objectsOf, type Segmentation } from '../objects/segmentation';
import { meansOf, type Regions } from '../regions';
import { Forest } from './forest';
import { codeSpiht } from './spiht';

function mapOf(
  forest: Forest,
  coefficients: Float64Array,
  { labels }: Regions,
  means: Uint16Array,
  format: DepthFormat,
): DepthMap {
  const pixels = forest.synthesize(coefficients);
  for (let pixel = 0; pixel < pixels.length; pixel++) pixels[pixel] += means[labels[pixel]];
  return roundedMap(pixels, format);
}

interface Transformed {
  readonly segmentation: Segmentation;
  readonly objects: Regions;
  readonly means: Uint16Array;
  readonly forest: Forest;
  readonly coefficients: Float64Array;
}

function transform(map: DepthMap, segmentation: Segmentation): Transformed {
  const objects = objectsOf(segmentation, map);
  const means = meansOf(objects, map);
  const forest = new Forest(objects, map);
  const pixels = new Float64Array(map.data);
  for (let pixel = 0; pixel < pixels.length; pixel++) pixels[pixel] -= means[objects.labels[pixel]];
  return { segmentation, objects, means, forest, coefficients: forest.analyse(pixels) };
}

/** Calemme's object-based coder (2014, IV-E). Outlines are predicted over time, and what lies inside them is not. */
function waveletMethod(name: string, id: number, coding: OutlineCoding): DepthMethod {
  return {
    name,
    id,
    finest: 1e-4,

    prepare(maps, format) {
      const segmentAt = segmenter(maps, coding);
      let last: Transformed | undefined;
      return ({ structure, detail }) => {
        const { bytes, segmentations } = segmentAt(structure);
        const parts: ArrayLike<number>[] = [bytes];
        const errors = maps.map((map, frame) => {
          if (last?.segmentation !== segmentations[frame]) last = transform(map, segmentations[frame]);
          const { objects, means, forest } = last;
          const encoder = new RangeEncoder();
          codeMeans(encoder, objects.count, format, means);
          const { coefficients, decisions } = codeSpiht(encoder, forest, {
            coefficients: last.coefficients,
            error: detail * map.data.length,
          });
          parts.push(varint(decisions), section(encoder.finish()));
          return meanSquaredError(map, mapOf(forest, coefficients, objects, means, format));
        });
        return { bytes: concatBytes(parts), errors };
      };
    },

    *decode(bytes, count, format) {
      const reader = new ByteReader(bytes);
      for (const segmentation of coding(new RangeDecoder(reader.section()), format, count)) {
        const objects = objectsOf(segmentation, format);
        const decisions = reader.varint();
        const decoder = new RangeDecoder(reader.section());
        const means = codeMeans(decoder, objects.count, format);
        const forest = new Forest(objects, format);
        yield mapOf(forest, codeSpiht(decoder, forest, { decisions }).coefficients, objects, means, format);
      }
    },
  };
}

export const wavelet = waveletMethod('wavelet', 2, exactOutlines);
export const waveletUnrefined = waveletMethod('wavelet-nr', 3, predictedOutlines);
