import { DamagedError, InputError } from '../../errors';
import { describeSize, type Size } from '../../image/geometry';
import { FLAT_CUES, type FrameCues } from './frame-cues';
import { PictureError, PictureWithheldError } from './picture-check';
import { decodeGopCues, type DecodedGop, type PictureFinder } from './payload';

/** Why some frames must play flat. `fault` gives the details, in words that follow "as". */
export interface Flatness {
  readonly cause: 'missing' | 'damaged' | 'picture changed' | 'picture withheld';
  readonly fault: string;
}

/** One GOP as found in a file: its cues, or why it must play flat. */
export type GopReading =
  | ({ readonly cues: DecodedGop } & Partial<Record<keyof Flatness, undefined>>)
  | ({ readonly cues?: undefined } & Flatness);

/** A frame's cues, which are flat ones if there is a fault. */
export type FrameReading = { readonly cues: FrameCues } & Partial<Flatness>;

const MISSING: Flatness = { cause: 'missing', fault: 'its cues are missing' };

function noCuesError(fileName: string): InputError {
  return new InputError(
    `${fileName} has no depth cues. Relievo did not export it as a cue stream, or it has been re-encoded since, ` +
      'which drops them. Use the exported file itself or a stream copy of it.',
  );
}

function flatnessOf(error: unknown): Flatness {
  if (error instanceof DamagedError)
    return { cause: 'damaged', fault: `its cues are damaged: ${error.message}` };
  if (error instanceof PictureWithheldError) return { cause: 'picture withheld', fault: error.message };
  if (error instanceof PictureError) return { cause: 'picture changed', fault: error.message };
  throw error;
}

/** Damage spoils only its own GOP, so it is reported. A newer version is thrown: nothing in the file would play. */
export function readGop(
  payload: Uint8Array | undefined,
  pictureSize: Size,
  picturesOf?: PictureFinder,
): GopReading {
  if (!payload) return MISSING;
  try {
    const cues = decodeGopCues(payload, picturesOf);
    const padding = [pictureSize.width - cues.size.width, pictureSize.height - cues.size.height];
    if (padding.every((pixels) => pixels === 0 || pixels === 1)) return { cues };
    return {
      cause: 'picture changed',
      fault: `its cues are for ${describeSize(cues.size)}, but the picture is ${describeSize(pictureSize)}`,
    };
  } catch (error) {
    return flatnessOf(error);
  }
}

/** The footage's size before padding, from the first of a file's GOPs whose cues can be read. */
export async function sizeInCues(
  gops: AsyncIterable<{ payload?: Uint8Array }>,
  pictureSize: Size,
  fileName: string,
): Promise<Size> {
  let hasCues = false;
  for await (const { payload } of gops) {
    hasCues ||= payload !== undefined;
    const { cues } = readGop(payload, pictureSize);
    if (cues) return cues.size;
  }
  if (!hasCues) throw noCuesError(fileName);
  return { width: pictureSize.width, height: pictureSize.height };
}

/** The cues for the GOP's packet at `position` in coding order, or flat ones with the reason. */
export async function cuesForPacket(
  reading: GopReading | undefined,
  position: number,
): Promise<FrameReading> {
  const frame = reading?.cues?.packetFrames[position];
  if (reading && !reading.cues) return { ...reading, cues: FLAT_CUES };
  if (!reading || frame === undefined) return { ...MISSING, cues: FLAT_CUES };
  try {
    return { cues: await reading.cues.frameAt(frame) };
  } catch (error) {
    return { cues: FLAT_CUES, ...flatnessOf(error) };
  }
}

export function flatGopWarning(firstFrame: number, fault: string): string {
  return `The part that starts at frame ${firstFrame} is shown flat, as ${fault}.`;
}
