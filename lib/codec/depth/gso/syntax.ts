import { BitModel, codeBelow } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';
import { CrackMap } from '../cracks/crack-map';
import { areasOf, contoursOf, meansOf, paintRegions, type Regions } from '../regions';
import { createDepthMap, peakOf, type DepthFormat, type DepthMap } from '../map';
import { partitionCoder } from './chain-codes';
import { halvesOf, MOST_SPLITS_DEEP, wholeParts, type SplitPart, type Plan } from './splitting';
import { addNeighbour, ValueCoder, type RegionNeighbours } from './values';

/** A map of constant regions, or a template's contours with a plan for each of its regions. */
export type GsoFrame =
  { readonly map: DepthMap } | { readonly template: CrackMap; readonly plans: readonly Plan[] };

const WHOLE = 0;
const VERTICAL = 1;
const HORIZONTAL = 2;

/** Schiopu's two entropy coders: CCV for merged maps, and CCLV for split ones. */
export class GsoSyntax {
  private readonly isSplit = new BitModel();
  private readonly splits = new BitModel(9 * 4);
  private readonly directions = new BitModel(9 * 3);
  private readonly codePartition: (given?: CrackMap) => Regions;
  private readonly values: ValueCoder;
  /** The last two decisions ξ, in base 3. */
  private decisions = 0;

  constructor(
    private readonly coder: BitCoder,
    private readonly format: DepthFormat,
  ) {
    this.codePartition = partitionCoder(coder, format);
    this.values = new ValueCoder(coder, peakOf(format));
  }

  code(given?: GsoFrame): DepthMap {
    const [map, split] = given && 'map' in given ? [given.map] : [undefined, given];
    if (!this.isSplit.code(this.coder, split !== undefined)) return this.codeMerged(map);
    const regions = this.codePartition(split?.template);
    const levels = new Int32Array(regions.labels.length).fill(-1);
    const out = createDepthMap(this.format);
    for (const part of wholeParts(regions, this.format))
      this.codePart(part, regions, levels, out, 0, split?.plans[part.region]);
    return out;
  }

  private codeMerged(given?: DepthMap): DepthMap {
    const regions = this.codePartition(given && CrackMap.between(given.data, given));
    const areas = areasOf(regions);
    const wanted = given && meansOf(regions, given);
    const levels = new Uint16Array(regions.count);
    contoursOf(regions, this.format).forEach((contours, region) => {
      const neighbours: RegionNeighbours = new Map();
      for (const [other, length] of contours)
        if (other < region) addNeighbour(neighbours, levels[other], length);
      levels[region] = this.values.code(neighbours, areas[region], true, wanted?.[region]);
    });
    return paintRegions(regions, levels, this.format);
  }

  private codePart(
    part: SplitPart,
    regions: Regions,
    levels: Int32Array,
    out: DepthMap,
    depth: number,
    given?: Plan,
  ): void {
    const { width, height } = part.box;
    const decision =
      width * height === 1 || depth === MOST_SPLITS_DEEP ? WHOLE : this.codeDecision(width, height, given);
    if (decision === WHOLE) return this.codeLeaf(part, regions.labels, levels, out, given?.level);
    const isVertical = decision === VERTICAL;
    const share =
      1 + codeBelow(this.coder, (isVertical ? width : height) - 1, (given?.split?.share ?? 1) - 1);
    halvesOf(part, isVertical, share, regions.labels, this.format.width).forEach((half, index) =>
      this.codePart(half, regions, levels, out, depth + 1, given?.split?.halves[index]),
    );
  }

  /** The paper's order-two model, which here also knows the part's size and shape. */
  private codeDecision(width: number, height: number, given?: Plan): number {
    const { coder, decisions } = this;
    const area = width * height;
    let decision = WHOLE;
    if (
      this.splits.code(
        coder,
        given?.split !== undefined,
        4 * decisions + (area < 128 ? 0 : area < 1024 ? 1 : area < 8192 ? 2 : 3),
      )
    ) {
      const shape = width > 2 * height ? 0 : height > 2 * width ? 1 : 2;
      const isVertical =
        height === 1 ||
        (width > 1 && this.directions.code(coder, given?.split?.isVertical ?? false, 3 * decisions + shape));
      decision = isVertical ? VERTICAL : HORIZONTAL;
    }
    this.decisions = (3 * decisions + decision) % 9;
    return decision;
  }

  /** `levels` holds each leaf's own level. In `out`, its first row and column lean a level towards the leaf before them. */
  private codeLeaf(
    { region, box }: SplitPart,
    labels: Int32Array,
    levels: Int32Array,
    out: DepthMap,
    given?: number,
  ): void {
    const stride = this.format.width;
    const first = box.top * stride + box.left;
    const rim: [pixel: number, other: number][] = [];
    for (let x = 0; x < box.width && box.top > 0; x++) rim.push([first + x, first + x - stride]);
    for (let y = 0; y < box.height && box.left > 0; y++)
      rim.push([first + y * stride, first + y * stride - 1]);
    const shared = rim.filter(
      ([pixel, other]) => labels[pixel] === region && labels[other] === region && levels[other] >= 0,
    );
    const neighbours: RegionNeighbours = new Map();
    for (const [, other] of shared) addNeighbour(neighbours, levels[other]);
    const level = this.values.code(neighbours, box.width * box.height, false, given);
    for (let row = first; row < first + box.height * stride; row += stride) {
      for (let pixel = row; pixel < row + box.width; pixel++)
        if (labels[pixel] === region) out.data[pixel] = levels[pixel] = level;
    }
    for (const [pixel, other] of shared) out.data[pixel] = level + Math.sign(levels[other] - level);
  }
}
