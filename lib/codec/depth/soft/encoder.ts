import { clamp, type Box } from '../../../image/geometry';
import { exactLog } from '../../entropy/exact-math';
import { RangeEncoder } from '../../entropy/range-coder';
import { BlockSearch, type Tree } from './block-search';
import { codeBlock, codeSplit, quartersOf } from './block-syntax';
import { Judge } from './judge';
import { findLevelling } from './levelling';
import { candidatesFor } from './motion';
import { RUN_FRAMES, turnsOfRun, type Turn } from './order';
import type { CodedPicture, Setting } from './picture';
import type { Reconstructor } from './reconstructor';
import { Sequence } from './sequence';
import { filterInTime, loadTarget, type Target } from './target';
import { COARSEST_QUANTIZER, stepOf } from './transform';
import { SMALLEST_BLOCK } from './workspace';

/** A bit is worth this share of a quantizer's squared step. */
const LAMBDA_TO_STEP = 0.25;
/** A reference is filtered in time if so many frames depend on it, with those that lie within this reach. */
const LEAST_DEPENDANTS = 6;
const FILTER_REACH = 8;
/** The filter leaves alone what differs by this share of a step, or by so many levels. */
const FILTER_LIMIT = { share: 0.25, most: 128 };

/** How many frames' worth of error a picture answers for, with so many predicted from it. Each takes less of it than the last. */
function importanceOf(dependants: number, isFirst: boolean): number {
  return 1 + (isFirst ? 1.5 : 0.5) * Math.sqrt(dependants * Math.sqrt(dependants));
}

function quantizerFor(judge: Judge): number {
  const squaredStep = judge.lambda / (LAMBDA_TO_STEP * judge.usualPrice());
  return clamp(Math.round(exactLog(squaredStep / 4) / Math.LN2), 0, COARSEST_QUANTIZER);
}

export interface EncoderOptions {
  /** For when the worst frame counts, and not the mean. References are then hardly finer than the rest. */
  readonly isEven?: boolean;
  /** Sees each picture as it will decode, in the order of coding. It is waited for, so it may let other work in. */
  readonly onPicture?: (picture: CodedPicture) => unknown;
}

/** Codes maps that follow each other. It holds up to a run of them and one more. */
export class SoftEncoder {
  private readonly coder = new RangeEncoder();
  private readonly sequence: Sequence;
  /** By frame. */
  private readonly waiting = new Map<number, Target>();
  private frameCount = 0;

  /** Encoders that do not work at the same instant may share a `reconstructor`. */
  constructor(
    private readonly reconstructor: Reconstructor,
    private readonly options: EncoderOptions = {},
  ) {
    this.sequence = new Sequence(reconstructor.workspace, this.coder);
  }

  async add(target: Target): Promise<void> {
    // A run waits for the frame after it, as its last picture matters more if there is one.
    if (this.frameCount > 1 && this.frameCount % RUN_FRAMES === 1) await this.codeWaiting(true);
    this.waiting.set(this.frameCount++, target);
  }

  async finish(): Promise<Uint8Array> {
    await this.codeWaiting(false);
    this.sequence.forgetBefore(Infinity);
    return this.coder.finish();
  }

  private async codeWaiting(isFollowed: boolean): Promise<void> {
    const last = this.frameCount - 1;
    if (this.waiting.has(0)) await this.codePicture({ frame: 0 }, last);
    if (this.waiting.size === 0) return;
    const start = last - this.waiting.size;
    for (const turn of turnsOfRun(start, last)) {
      const { past = 0, future } = turn;
      await this.codePicture(
        turn,
        future === undefined ? (last - start) * (isFollowed ? 1.5 : 1) - 1 : future - past - 2,
      );
    }
  }

  private async codePicture(turn: Turn, dependants: number): Promise<void> {
    const { reconstructor, sequence, waiting, options } = this;
    const { workspace } = reconstructor;
    const { bins } = sequence;
    const judge = this.judgeFor(turn, dependants);
    const levellings = sequence
      .referencesOf(turn)
      .map(({ samples }) => findLevelling(workspace, judge, samples));
    const { width, height } = workspace.size;
    const whole = { left: 0, top: 0, width: SMALLEST_BLOCK * Math.ceil(width / SMALLEST_BLOCK), height };
    const picture = sequence.code(
      turn,
      (setting, square) => {
        bins.isPricing = true;
        const tree = new BlockSearch(reconstructor, setting, judge, bins).bestTree(square, [], Infinity);
        bins.isPricing = false;
        setting.picture.cover(square, undefined);
        this.writeTree(setting, square, tree);
      },
      {
        header: { quantizer: quantizerFor(judge), levellings },
        errorOf: ({ address, stride }) => judge.errorOf(whole, address, stride),
      },
    );
    waiting.delete(turn.frame);
    await options.onPicture?.(picture);
  }

  private judgeFor({ frame, past }: Turn, dependants: number): Judge {
    const { workspace } = this.reconstructor;
    const { isEven } = this.options;
    const target = this.waiting.get(frame) as Target;
    const planes = loadTarget(workspace, target, 'own');
    const importance = importanceOf(dependants, past === undefined);
    const lambda = target.lambda / (isEven ? Math.sqrt(Math.sqrt(importance)) : importance);
    const judge = new Judge(workspace, planes, target.knee, lambda);
    if (isEven || dependants < LEAST_DEPENDANTS) return judge;
    const reach = Math.min(FILTER_REACH, dependants / 2);
    const others = [...this.waiting].flatMap(([other, around]) =>
      other !== frame && Math.abs(other - frame) <= reach ? around : [],
    );
    filterInTime(
      workspace,
      planes,
      others,
      Math.min(FILTER_LIMIT.most, FILTER_LIMIT.share * stepOf(quantizerFor(judge))),
    );
    return new Judge(workspace, planes, target.knee, lambda);
  }

  private writeTree(setting: Setting, box: Box, { block, quarters }: Tree): void {
    const { bins } = this.sequence;
    codeSplit(bins, setting, box, !block);
    if (!block)
      return quartersOf(setting, box).forEach((quarter, at) =>
        this.writeTree(setting, quarter, quarters[at]),
      );
    codeBlock(bins, setting, box, candidatesFor(setting, box), block);
    setting.picture.cover(box, block);
  }
}
