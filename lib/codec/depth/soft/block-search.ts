import type { Box } from '../../../image/geometry';
import type { Bins } from './bins';
import { codeBlock, codeSplit, quartersOf } from './block-syntax';
import { FLAT, LAST_DIRECTION, PLANE } from './intra';
import type { Judge } from './judge';
import { candidatesFor } from './motion';
import { MotionSearch } from './motion-search';
import { FUTURE, PAST, type Block, type Motion, type Setting } from './picture';
import type { Reconstructor } from './reconstructor';
import { chooseLevels } from './residual-syntax';
import { FREQUENCIES, scanOf, stepOf } from './transform';
import { SMALLEST_BLOCK, type Samples } from './workspace';

/** A square is a `block`, or else it has `quarters`. Its cost is its error plus what its bits are worth. */
export interface Tree {
  readonly cost: number;
  readonly block: Block | undefined;
  readonly quarters: readonly Tree[];
}

interface Choice {
  readonly block: Block;
  readonly error: number;
  readonly cost: number;
}

/** In bits: what a square must cost so far for each tool to have a chance of lowering that. */
const WORTH_TRYING = { split: 32, motion: 18, intra: 20, residual: 22 };
const CHEAPEST_BLOCK = 4;
/** In bits, about: what a coefficient costs, and what having any does. */
const COEFFICIENT_BITS = 6;
/** Where there are references, larger blocks hardly ever do without them. */
const LARGEST_INTRA = 16;
const HOPELESS_INTRA = 1.3;
/** Straight across and straight down take fewer bits than other directions. */
const STRAIGHT_BIAS = 0.95;

const cheaper = (a: Choice, b: Choice): Choice => (b.cost < a.cost ? b : a);
const scanned = new Float64Array(FREQUENCIES * FREQUENCIES);

/** Chooses the blocks of one picture by rate and distortion. Its `bins` must be pricing. */
export class BlockSearch {
  constructor(
    private readonly reconstructor: Reconstructor,
    private readonly setting: Setting,
    private readonly judge: Judge,
    private readonly bins: Bins,
  ) {}

  /**
   * The picture is left with the tree's blocks and samples. `hints` are the motions found for the square around it. A
   * tree that costs more than `bound` is of no use, so little effort is spent on one.
   */
  bestTree(box: Box, hints: readonly Motion[], bound: number): Tree {
    const { reconstructor, setting, judge } = this;
    const { picture } = setting;
    const found: Motion[] = [];
    const { block, cost } = this.bestBlock(box, hints, found, bound);
    const whole = { cost: cost + this.priceOfSplit(box, false), block, quarters: [] };
    const limit = Math.min(whole.cost, bound);
    if (box.width > SMALLEST_BLOCK && limit > WORTH_TRYING.split * judge.lambda) {
      const boxes = quartersOf(setting, box);
      const quarters: Tree[] = [];
      let sum = this.priceOfSplit(box, true);
      const least = CHEAPEST_BLOCK * judge.lambda;
      while (quarters.length < boxes.length && sum + least * (boxes.length - quarters.length) < limit) {
        const tree = this.bestTree(
          boxes[quarters.length],
          found,
          limit - sum - least * (boxes.length - quarters.length - 1),
        );
        quarters.push(tree);
        sum += tree.cost;
      }
      if (quarters.length === boxes.length && sum < whole.cost)
        return { cost: sum, block: undefined, quarters };
      picture.cover(box, undefined);
    }
    reconstructor.place(setting, block);
    return whole;
  }

  private priceOfSplit(box: Box, isSplit: boolean): number {
    this.bins.price = 0;
    codeSplit(this.bins, this.setting, box, isSplit);
    return this.judge.lambda * this.bins.price;
  }

  private priced(block: Block, candidates: readonly Motion[], error: number): Choice {
    this.bins.price = 0;
    codeBlock(this.bins, this.setting, block.box, candidates, block);
    return { block, error, cost: error + this.judge.lambda * this.bins.price };
  }

  private errorOf(box: Box, { address, stride }: Samples): number {
    return this.judge.errorOf(box, address, stride);
  }

  /** It adds to `found` the best motion from each reference, if it searches for them. */
  private bestBlock(box: Box, hints: readonly Motion[], found: Motion[], bound: number): Choice {
    const { setting } = this;
    const { lambda } = this.judge;
    if (!setting.past)
      return this.intraChoices(box, [])
        .map((choice) => this.withResidual(choice, [], bound))
        .reduce(cheaper);
    const candidates = candidatesFor(setting, box);
    let best = this.bestMerged(box, candidates);
    if (Math.min(best.cost, bound) > WORTH_TRYING.motion * lambda) {
      const search = new MotionSearch(
        this.reconstructor,
        setting,
        this.judge,
        box,
        candidates[best.block.candidate],
      );
      const seeds = candidates.concat(hints);
      found.push(search.inWholeSamples(PAST, seeds));
      if (setting.future) found.push(search.inWholeSamples(FUTURE, seeds.concat(found)));
      best = cheaper(
        best,
        this.bestMoved(box, candidates, search.refined(found, Math.min(best.cost, bound))),
      );
    }
    if (Math.min(best.cost, bound) > WORTH_TRYING.intra * lambda && box.width <= LARGEST_INTRA)
      best = this.intraChoices(box, candidates, Math.min(best.cost, bound)).reduce(cheaper, best);
    return this.withResidual(best, candidates, bound);
  }

  private bestMerged(box: Box, candidates: readonly Motion[]): Choice {
    const { inter, trial } = this.reconstructor;
    let best: Choice | undefined;
    for (let candidate = 0; candidate < candidates.length; candidate++) {
      const motion = candidates[candidate];
      const error = this.errorOf(box, inter.predict(this.setting, box, motion, trial));
      if (best && error >= best.cost) continue;
      const choice = this.priced(
        { box, motion, candidate, isMerged: true, direction: 0, levels: undefined },
        candidates,
        error,
      );
      best = best ? cheaper(best, choice) : choice;
      if (best.error < this.judge.lambda) break;
    }
    return best as Choice;
  }

  private bestMoved(box: Box, candidates: readonly Motion[], motion: Motion): Choice {
    const { inter, trial } = this.reconstructor;
    const error = this.errorOf(box, inter.predict(this.setting, box, motion, trial));
    return candidates
      .map((_, candidate) =>
        this.priced(
          { box, motion, candidate, isMerged: false, direction: 0, levels: undefined },
          candidates,
          error,
        ),
      )
      .reduce(cheaper);
  }

  private errorAlong(box: Box, direction: number): number {
    const { intra, trial } = this.reconstructor;
    return this.errorOf(box, intra.predict(direction, trial));
  }

  /** The best direction, found from coarse to fine, and the two ways that have none. Nothing, if they stand no chance against a cost of `rival`. */
  private intraChoices(box: Box, candidates: readonly Motion[], rival = Infinity): Choice[] {
    this.reconstructor.intra.surround(this.setting.picture, box);
    const best = { direction: 0, error: Infinity };
    for (let direction = 0; direction <= LAST_DIRECTION; direction += 4)
      this.tryDirection(box, direction, best);
    if (best.error > HOPELESS_INTRA * rival) return [];
    for (let step = 2; step > 0; step--) {
      const middle = best.direction;
      if (middle - step >= 0) this.tryDirection(box, middle - step, best);
      if (middle + step <= LAST_DIRECTION) this.tryDirection(box, middle + step, best);
    }
    return [best.direction, PLANE, FLAT].map((direction) =>
      this.priced(
        { box, motion: undefined, candidate: 0, isMerged: false, direction, levels: undefined },
        candidates,
        this.errorAlong(box, direction),
      ),
    );
  }

  private tryDirection(box: Box, direction: number, best: { direction: number; error: number }): void {
    const error = this.errorAlong(box, direction) * ((direction & 15) === 8 ? STRAIGHT_BIAS : 1);
    if (error >= best.error) return;
    best.error = error;
    best.direction = direction;
  }

  /** Or as it is, if that is cheaper. */
  private withResidual(choice: Choice, candidates: readonly Motion[], bound: number): Choice {
    const { reconstructor, setting, judge } = this;
    const { transform, coded, workspace } = reconstructor;
    const { block } = choice;
    const { box } = block;
    if (choice.error - Math.max(0, choice.cost - bound) < WORTH_TRYING.residual * judge.lambda) return choice;
    const prediction = reconstructor.predict(setting, block);
    judge.subtract(box, prediction, transform.residual);
    transform.forward(box);
    const { across, down } = scanOf(box);
    const { words } = workspace;
    const step = stepOf(setting.quantizer);
    const columns = Math.min(box.width, FREQUENCIES);
    const first = transform.coefficients >> 2;
    const lambda = judge.lambda / (judge.priceIn(box) * step * step);
    const least = Math.max(0.55, Math.sqrt((COEFFICIENT_BITS / 2) * lambda));
    let count = 0;
    let bitsSaved = 0;
    for (let at = 0; at < across.length; at++) {
      const steps = (scanned[at] = words[first + down[at] * columns + across[at]] / step);
      if (Math.abs(steps) <= least) continue;
      count = at + 1;
      bitsSaved += Math.max(0, (steps * steps) / lambda - COEFFICIENT_BITS);
    }
    if (bitsSaved < COEFFICIENT_BITS + Math.max(0, choice.cost - bound) / judge.lambda) return choice;
    const levels = chooseLevels(this.bins, box, scanned, count, lambda);
    if (levels.length === 0) return choice;
    transform.reconstruct(box, levels, setting.quantizer, prediction, coded);
    const { motion, candidate, isMerged, direction } = block;
    return cheaper(
      choice,
      this.priced(
        { box, motion, candidate, isMerged, direction, levels },
        candidates,
        this.errorOf(box, coded),
      ),
    );
  }
}
