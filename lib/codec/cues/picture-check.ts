import CRC32 from 'crc-32';
import { InputError } from '../../errors';
import type { Luma } from '../../image/luma';
import { codeBits } from '../entropy/models';
import type { BitCoder } from '../entropy/range-coder';

/** A GOP's decoded picture at a frame, or undefined if the file lacks it. It is valid until the next is asked for. */
export type LumaSource = (frame: number) => Luma | undefined | Promise<Luma | undefined>;

/** The cues are whole, but the picture is not the one that they were fitted to. The message follows "as". */
export class PictureError extends InputError {}

/** The decoder gives only a converted picture. */
export class PictureWithheldError extends PictureError {}

/** H.264 goes wrong by blocks of at least this many rows. */
const ROW_STEP = 4;
/** The sum runs on from picture to picture, so a few bits of it soon catch what the last few missed. */
const FIRST_BITS = 16;
const LATER_BITS = 4;

/** Codes a running checksum of the pictures that outlines are read against. */
export class PictureCheck {
  private sum = 0;
  private bits = FIRST_BITS;

  constructor(private readonly coder: BitCoder) {}

  code({ width, height, stride, data }: Luma): void {
    for (let y = 0; y < height; y += ROW_STEP)
      this.sum = CRC32.buf(data.subarray(y * stride, y * stride + width), this.sum);
    const expected = this.sum & ((1 << this.bits) - 1);
    if (codeBits(this.coder, this.bits, expected) !== expected)
      throw new PictureError('its picture is damaged or has been changed, and its outlines depend on it');
    this.bits = LATER_BITS;
  }
}
