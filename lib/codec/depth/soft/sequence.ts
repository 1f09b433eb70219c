import type { Box } from '../../../image/geometry';
import type { BitCoder } from '../../entropy/range-coder';
import { Bins } from './bins';
import { codeHeader } from './header-syntax';
import { codeLoopFilters } from './loop-filters';
import type { Turn } from './order';
import { CodedPicture, type PictureHeader, type Setting } from './picture';
import { LARGEST_BLOCK, type Samples, type Workspace } from './workspace';

/** What an encoder brings to a picture. */
interface Choices {
  readonly header: PictureHeader;
  readonly errorOf: (samples: Samples) => number;
}

/** What the encoder and the decoder of a run of maps keep alike: the contexts, and the pictures as they decode. */
export class Sequence {
  readonly bins: Bins;
  /** By frame. */
  readonly pictures = new Map<number, CodedPicture>();
  private quantizer = 16;

  constructor(
    private readonly workspace: Workspace,
    coder: BitCoder,
  ) {
    this.bins = new Bins(coder);
  }

  /** Codes one picture. `codeSquare` is called for each of its largest squares, and leaves the samples in the picture. */
  code(turn: Turn, codeSquare: (setting: Setting, square: Box) => void, given?: Choices): CodedPicture {
    const { workspace, pictures } = this;
    const { size } = workspace;
    // No later turn refers further back than this one.
    this.forgetBefore(turn.past ?? 0);
    const references = this.referencesOf(turn);
    const past = references.at(0);
    const future = references.at(1);
    const { quantizer, levellings } = codeHeader(this.bins, references.length, this.quantizer, given?.header);
    const picture = new CodedPicture(turn.frame, size, workspace.takePlane(), past, future);
    const levelled = references.map(({ samples }, at) => {
      const { gain, offset } = levellings[at];
      if (gain === 0 && offset === 0) return samples;
      const plane = workspace.scratch(`reference ${at}`);
      workspace.level(samples, plane, gain, offset);
      return plane;
    });
    const setting = { picture, past, future, references: levelled, quantizer };
    this.quantizer = quantizer;
    pictures.set(turn.frame, picture);
    for (let top = 0; top < size.height; top += LARGEST_BLOCK)
      for (let left = 0; left < size.width; left += LARGEST_BLOCK)
        codeSquare(setting, { left, top, width: LARGEST_BLOCK, height: LARGEST_BLOCK });
    codeLoopFilters(
      this.bins,
      workspace,
      picture,
      quantizer,
      given && (() => given.errorOf(picture.samples)),
    );
    return picture;
  }

  /** The past one first. */
  referencesOf({ past, future }: Turn): CodedPicture[] {
    return [past, future].flatMap((frame) =>
      frame === undefined ? [] : (this.pictures.get(frame) as CodedPicture),
    );
  }

  forgetBefore(first: number): void {
    for (const [frame, { samples }] of this.pictures) {
      if (frame >= first) continue;
      this.workspace.givePlaneBack(samples);
      this.pictures.delete(frame);
    }
  }
}
