import { clamp } from '../../../image/geometry';
import { Mixer } from '../../entropy/mixer';
import { BitModel, inRange, NumberModel, RareBitModel } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';
import type { Allocator } from '../allocator';
import type { Basis, Layer } from './basis';

const MAX_WEIGHT = 1 << 28;
const LEVELS = 16;
/** The questions that settle a weight. Sizes are asked about one by one up to `ASKED_SIZES`. */
const IS_CHANGED = 0;
const IS_DROPPED = 1;
const IS_NEGATIVE = 2;
const IS_LARGER = 3;
const ASKED_SIZES = 4;

const sizeClass = (size: number): number => Math.min(32 - Math.clz32(size), 4);

/** Codes a surface's weights from coarse to fine, each as a change from what the frame before suggests. */
export class WeightCoder {
  private readonly isLayerChanged = new BitModel(LEVELS);
  private readonly isQuietChanged = new RareBitModel(3 * LEVELS);
  private readonly largeSizes = [new NumberModel(), new NumberModel()];
  private readonly mixer = new Mixer({ contexts: 5, opinions: 1, selectors: [IS_LARGER + ASKED_SIZES] });
  private readonly contexts = new Int32Array(5);
  private readonly signContexts = new Int32Array(5);

  constructor(private readonly coder: BitCoder) {
    this.mixer.opinions[0] = 0.4;
  }

  /** The weights take the place of those carried. */
  code(
    { layers }: Basis,
    memory: Allocator,
    carried?: Int32Array[],
    given?: readonly Int32Array[],
  ): Int32Array[] {
    const weights = carried ?? layers.map(({ scales }) => memory.ints(scales.length));
    let above = memory.ints(0);
    for (let level = layers.length - 1; level >= 0; level--) {
      const kind = level === layers.length - 1 ? LEVELS - 1 : level;
      const changes = memory.ints(weights[level].length);
      const isChanged = given?.[level].some((weight, node) => weight !== weights[level][node]) ?? false;
      if (this.isLayerChanged.code(this.coder, isChanged, kind))
        this.codeLayer(
          kind,
          layers[level],
          layers.at(level + 1),
          above,
          changes,
          weights[level],
          given?.[level],
        );
      above = changes;
    }
    return weights;
  }

  /** A node is coded where it first appears, beside the other corners of that piece and those of its parent. */
  private codeLayer(
    kind: number,
    layer: Layer,
    parentLayer: Layer | undefined,
    above: Int32Array,
    changes: Int32Array,
    weights: Int32Array,
    given?: Int32Array,
  ): void {
    const { coder, contexts, signContexts } = this;
    const { nodes, scales, fullness, parents, cellX, cellY } = layer;
    for (let corner = 0, node = 0; corner < nodes.length; corner++) {
      if (nodes[corner] !== node || scales[node++] === 0) continue;
      const own = node - 1;
      const piece = corner >> 2;
      const beside = changes[nodes[corner ^ 1]];
      const over = changes[nodes[corner ^ 2]];
      const near = Math.abs(beside) + Math.abs(over);
      const far = Math.abs(changes[nodes[corner ^ 3]]);
      // The grid point's place among its parent's: 0 or 2 on one of their lines, and 1 between two.
      const u = (cellX[piece] & 1) + (corner & 1);
      const v = (cellY[piece] & 1) + ((corner >> 1) & 1);
      let parentSize = 0;
      let parentSum = 0;
      let parentAll = 0;
      for (let at = 0; parentLayer && at < 4; at++) {
        const change = above[parentLayer.nodes[4 * parents[piece] + at]];
        const share = (at & 1 ? u : 2 - u) * (at & 2 ? v : 2 - v);
        parentSize += share * Math.abs(change);
        parentSum += share * change;
        parentAll |= change;
      }
      const carried = weights[own];
      const wanted = (given?.[own] ?? 0) - carried;
      const place = parentLayer ? (u & 1) + (v & 1) : 0;
      const isQuiet = (near | far | parentAll | carried) === 0;
      if (isQuiet && !this.isQuietChanged.code(coder, wanted !== 0, 3 * kind + fullness[own])) continue;
      const had = sizeClass(Math.abs(carried));
      contexts[0] = (kind * 3 + fullness[own]) * 5 + had;
      contexts[1] = ((sizeClass(near) * 5 + sizeClass(far)) * 5 + sizeClass((parentSize + 1) >> 1)) * 5 + had;
      contexts[2] = ((kind * 5 + sizeClass(near + far)) * 2 + Number(parentAll !== 0)) * 2 + Math.min(had, 1);
      contexts[3] =
        ((place * 5 + sizeClass((parentSize + 1) >> 1)) * 3 + fullness[own]) * 2 + Math.min(had, 1);
      contexts[4] = (sizeClass(Math.abs(beside)) * 5 + sizeClass(Math.abs(over))) * 3 + place;
      if (!isQuiet && !this.ask(IS_CHANGED, wanted !== 0, contexts)) continue;
      if (carried !== 0 && this.ask(IS_DROPPED, wanted === -carried, contexts)) {
        changes[own] = -carried;
        weights[own] = 0;
        continue;
      }
      const signs = (Math.sign(beside) + 1) * 3 + Math.sign(over) + 1;
      signContexts[0] = kind;
      signContexts[1] = signs * 3 + Math.sign(changes[nodes[corner ^ 3]]) + 1;
      signContexts[2] = (clamp(parentSum >> 1, -2, 2) + 2) * 3 + place;
      signContexts[3] = signs * 3 + Math.sign(parentSum) + 1;
      signContexts[4] = Math.sign(carried) + 1;
      const sign = this.ask(IS_NEGATIVE, wanted < 0, signContexts) ? -1 : 1;
      let size = 1;
      while (size <= ASKED_SIZES && this.ask(IS_LARGER + size - 1, Math.abs(wanted) > size, contexts)) size++;
      if (size > ASKED_SIZES)
        size += this.largeSizes[Number(!parentLayer)].unsigned(coder, Math.max(0, Math.abs(wanted) - size));
      changes[own] = sign * size;
      weights[own] = inRange(carried + sign * size, -MAX_WEIGHT, MAX_WEIGHT, 'a weight of the surface');
    }
  }

  private ask(question: number, given: boolean, contexts: Int32Array): number {
    const { mixer } = this;
    for (let at = 0; at < contexts.length; at++) mixer.contexts[at] = 8 * contexts[at] + question;
    mixer.selectors[0] = question;
    return mixer.code(this.coder, given);
  }
}
