import type { Levels } from '../../../codec/depth/map';
import type { NearEnd } from '../../../depth/pixels';
import type { DepthKind } from '../../../depth/reading';
import { InputError } from '../../../errors';

/** What a file says of its own values. */
export interface Declared {
  readonly near: NearEnd;
  readonly kind: DepthKind;
  /** They run from black to white, and are no measurements. */
  readonly areLevels?: boolean;
  readonly farOverNear?: number;
}

export interface DepthFrame extends Levels {
  /** 32 stands for floating point, of any range. */
  readonly bits: 8 | 16 | 32;
  /** Where in the file it came from, if that is not plain grey. */
  readonly channel?: string;
  /** All that could be chosen. */
  readonly channels?: readonly string[];
  readonly declared?: Declared;
}

/** The files are sound, but which of their channels is depth is not known. */
export class ChannelError extends InputError {
  constructor(
    /** It names no option, as the editor has a menu for that. */
    readonly problem: string,
    readonly channels: readonly string[],
  ) {
    super(
      `${problem} To name the channel that holds depth, give --depth-channel with one of ${channels.join(', ')}.`,
    );
  }
}

/** Maps that can be read from any one on. */
export interface DepthRun {
  readonly frameCount: number;
  frames(from?: number): AsyncIterable<DepthFrame>;
  /** Some of them, in rising order, for a run that cannot start in the middle. */
  framesAt?(indices: readonly number[]): AsyncIterable<DepthFrame>;
  /** For a video: when a map is shown, or with `frameCount`, when the last ends. */
  secondsAt?(index: number): number;
}
