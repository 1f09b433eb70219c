import type { Box } from '../../../image/geometry';
import { RangeDecoder } from '../../entropy/range-coder';
import type { Bins } from './bins';
import { codeBlock, codeSplit, quartersOf } from './block-syntax';
import { candidatesFor } from './motion';
import { turnsOf, type Turn } from './order';
import type { Setting } from './picture';
import type { Reconstructor } from './reconstructor';
import { Sequence } from './sequence';
import type { Samples } from './workspace';

/** Decodes as far as it must. Going back further than the pictures that it still holds starts again. */
export class SoftDecoder {
  private readonly turns: readonly Turn[];
  private sequence?: Sequence;
  private turnsTaken = 0;
  private failure?: { error: unknown };

  constructor(
    private readonly reconstructor: Reconstructor,
    private readonly bytes: Uint8Array,
    frameCount: number,
  ) {
    this.turns = turnsOf(frameCount);
  }

  /** They last until the next call. */
  samplesAt(frame: number): Samples {
    const turn = this.turns.findIndex((each) => each.frame === frame);
    const held = turn < this.turnsTaken && this.sequence?.pictures.get(frame);
    if (held) return held.samples;
    if (!this.sequence || turn < this.turnsTaken) {
      this.sequence?.forgetBefore(Infinity);
      this.sequence = new Sequence(this.reconstructor.workspace, new RangeDecoder(this.bytes));
      this.turnsTaken = 0;
      this.failure = undefined;
    }
    // After a failure the coder's state is of no use.
    if (this.failure) throw this.failure.error;
    try {
      return this.decodeThrough(this.sequence, turn);
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }

  private decodeThrough(sequence: Sequence, turn: number): Samples {
    for (;;) {
      const { samples } = sequence.code(this.turns[this.turnsTaken], (setting, square) =>
        this.readSquare(sequence.bins, setting, square),
      );
      if (this.turnsTaken++ === turn) return samples;
    }
  }

  private readSquare(bins: Bins, setting: Setting, box: Box): void {
    if (codeSplit(bins, setting, box))
      for (const quarter of quartersOf(setting, box)) this.readSquare(bins, setting, quarter);
    else this.reconstructor.place(setting, codeBlock(bins, setting, box, candidatesFor(setting, box)));
  }
}
